#pragma once

#include "dell2mqtt/display/wire.hpp"

namespace dell2mqtt::display {

/// How long to wait for the acknowledgement of a write that a reading will confirm. It learns that a display
/// sends none, and unlearns that at any sign of one, since a slow display mustn't be interrupted.
class AckTimeout {
 public:
  static constexpr Duration kShort = 150ms;

  AckTimeout(const Options& options, const Wire& wire) : options_(options), wire_(wire) {}

  Duration get() const { return is_short_ ? std::min(options_.timeout, kShort) : options_.timeout; }
  bool display_sends_none() const { return is_short_; }

  /// Call it as any write's exchange ends.
  void written(protocol::Answer answer) {
    was_silent_ = answer == protocol::Answer::Lost && wire_.heard() != Heard::OtherBytes;
    strays_at_write_ = wire_.stray_bytes();
    if (answer == protocol::Answer::Done) is_short_ = false;
  }
  /// A reading shows that the last write arrived.
  void confirmed() { is_short_ = was_silent_ && wire_.stray_bytes() == strays_at_write_; }

 private:
  const Options& options_;
  const Wire& wire_;
  bool is_short_ = false;
  bool was_silent_ = false;
  std::uint64_t strays_at_write_ = 0;
};

}  // namespace dell2mqtt::display
