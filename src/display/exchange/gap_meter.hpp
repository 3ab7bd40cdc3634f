#pragma once

#include "display/exchange/channel.hpp"

namespace dell2mqtt::display {

/// Finds the pause that a display needs after a reply. It uses pairs of status reads, which every display
/// answers, so that a setting which is never answered doesn't count.
class GapMeter {
 public:
  GapMeter(const catalog::Model& model, const Options& options, Listener& listener, Channel& channel,
           LearnedGap& gap)
      : model_(model), options_(options), listener_(listener), channel_(channel), gap_(gap) {}

  bool is_due() const;
  Task<> run();

 private:
  /// Whether the second read of a pair was answered. Unclear if not even the first was answered.
  enum class PairResult { Heard, Ignored, Unclear };

  Task<Duration> find_longer(Duration present);
  /// Tries a few pairs, and stops at the first whose result isn't `expected`.
  Task<PairResult> repeat(PairResult expected, Duration gap, Duration safe_gap);
  /// A pair of reads with `gap` between them. Any other reply is followed by `safe_gap`.
  Task<PairResult> try_gap(Duration gap, Duration safe_gap);
  /// Returns whether the display answered.
  Task<bool> read_status(Duration gap);

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Channel& channel_;
  LearnedGap& gap_;
};

}  // namespace dell2mqtt::display
