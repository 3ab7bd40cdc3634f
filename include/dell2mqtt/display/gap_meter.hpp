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
  /// What became of the second read of a pair. Silent if not even the first was answered.
  enum class Trial { Heard, Ignored, Silent };

  Task<Duration> find_longer(Duration present);
  /// Reads the status twice with this gap between, so many times or until the outcome is another.
  Task<Trial> try_gap(Duration gap, Trial expected, int times);
  Task<Trial> try_once(Duration gap);
};

}  // namespace dell2mqtt::display
