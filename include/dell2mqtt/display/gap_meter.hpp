#pragma once

#include "dell2mqtt/display/context.hpp"

namespace dell2mqtt::display {

/// Finds the pause that a display needs after a reply. It uses pairs of status reads, which every display
/// answers, so that a setting which is never answered doesn't count.
class GapMeter : private Context {
 public:
  explicit GapMeter(const Context& context) : Context(context) {}

  bool is_due() const;
  Task<> run();

 private:
  /// What became of the second read of a pair. Unclear if not even the first was answered.
  enum class Trial { Heard, Ignored, Unclear };

  Task<Duration> find_longer(Duration present);
  /// A few trials, up to the first with another outcome.
  Task<Trial> repeat(Trial expected, Duration gap, Duration safe_gap);
  /// A pair of reads with `gap` between them. Any other reply is followed by `safe_gap`.
  Task<Trial> try_gap(Duration gap, Duration safe_gap);
  /// Says whether it was heard.
  Task<bool> read_status(Duration gap);
};

}  // namespace dell2mqtt::display
