#pragma once

#include <functional>
#include <utility>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::mqtt::traps {

/// Paho's sending thread can miss a wake-up, and then sleeps for a second unless another request comes. This
/// calls `nudge` a few times while requests make no progress.
class LostWakeUp {
 public:
  LostWakeUp(loop::Loop& loop, std::function<void()> nudge)
      : timer_(loop, [this, nudge = std::move(nudge)] {
          if (++nudges_ < kMostNudges) timer_.after(kStallTime * (1 << (2 * nudges_)));
          nudge();
        }) {}

  /// Call it at the first request, and at each sign of progress.
  void restart(bool has_requests) {
    nudges_ = 0;
    timer_.at(has_requests ? Clock::now() + kStallTime : kNever);
  }

 private:
  static constexpr Duration kStallTime = 5ms;
  static constexpr int kMostNudges = 3;

  loop::Timer timer_;
  int nudges_ = 0;
};

}  // namespace dell2mqtt::mqtt::traps
