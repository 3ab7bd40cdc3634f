#pragma once

#include <algorithm>

#include "dell2mqtt/display/line.hpp"

namespace dell2mqtt::display {

/// How long to wait for the acknowledgement of a write that a reading will confirm. It learns that a display
/// sends none, and unlearns that at any sign of one, since a slow display mustn't be interrupted.
class AckTimeout {
 public:
  static constexpr Duration kShort = 150ms;

  Duration get(Duration usual) const { return is_short_ ? std::min(usual, kShort) : usual; }
  bool display_sends_none() const { return is_short_; }

  /// Call it as any write's exchange ends.
  void written(protocol::Answer answer, const Line& line) {
    was_silent_ = answer == protocol::Answer::Lost && line.heard() != Heard::OtherBytes;
    strays_at_write_ = line.stray_bytes();
    if (answer == protocol::Answer::Done) is_short_ = false;
  }
  /// A reading shows that the last write arrived.
  void confirmed(const Line& line) { is_short_ = was_silent_ && line.stray_bytes() == strays_at_write_; }

 private:
  bool is_short_ = false;
  bool was_silent_ = false;
  std::uint64_t strays_at_write_ = 0;
};

}  // namespace dell2mqtt::display
