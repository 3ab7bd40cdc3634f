#pragma once

#include <functional>
#include <utility>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::mqtt::traps {

/// A tiny packet at intervals, against two traps. Paho is deaf for 100 ms after each second in which nothing
/// has come. And before 1.3.14 it ignores a keep-alive time that the broker has shortened.
class Heartbeat {
 public:
  /// `broker_keep_alive` is zero if ours stands. So is the result, if no heartbeat is needed.
  static Duration interval(bool cures_deafness, Duration broker_keep_alive) {
    constexpr Duration kBeforeDeafness = 900ms;
    const auto needed = broker_keep_alive / 2;
    const bool is_rarer = needed == Duration() || needed > kBeforeDeafness;
    return cures_deafness && is_rarer ? kBeforeDeafness : needed;
  }

  Heartbeat(loop::Loop& loop, std::function<void()> send)
      : timer_(loop, [this, send = std::move(send)] {
          timer_.after(interval_);
          if (!std::exchange(is_unanswered_, true)) send();
        }) {}

  /// For each connection. Zero stops it.
  void start(Duration interval) {
    interval_ = interval;
    is_unanswered_ = false;
    timer_.at(interval > Duration() ? Clock::now() + interval : kNever);
  }
  /// Until then no other is sent, so that none pile up, and Paho's own ping finds a dead broker.
  void answered() { is_unanswered_ = false; }

 private:
  loop::Timer timer_;
  Duration interval_{};
  bool is_unanswered_ = false;
};

}  // namespace dell2mqtt::mqtt::traps
