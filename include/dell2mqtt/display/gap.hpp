#pragma once

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::display {

/// The pause that a display has been found to need after each reply, and when to find that out again.
class Gap {
 public:
  Duration learned() const { return learned_; }

  /// For each request that followed a reply with nothing but the gap between them.
  void followed_reply(bool was_heard) { ignored_ = was_heard ? 0 : ignored_ + 1; }
  /// An unanswered write has arrived all the same.
  void write_arrived() { ignored_ = 0; }
  /// One lost reply is no reason to think so.
  bool may_be_too_short() const { return ignored_ >= 2; }
  /// Whether to see if it is still needed.
  bool may_be_needless(Time now) const { return learned_ > Duration() && now >= retest_at_; }

  /// The outcome of a measurement, changed or not.
  void measured(Duration gap, Time now) {
    ignored_ = 0;
    if (gap != learned_) retest_after_ = kFirstRetest;
    if (gap == learned_ && now < retest_at_) return;
    learned_ = gap;
    retest_at_ = now + retest_after_;
    retest_after_ = std::min<Duration>(retest_after_ * 4, 24h);
  }
  /// True only the first time.
  bool is_news() { return !std::exchange(is_logged_, true); }

 private:
  static constexpr Duration kFirstRetest = 5min;

  Duration learned_{};
  int ignored_ = 0;
  Time retest_at_;
  Duration retest_after_ = kFirstRetest;
  bool is_logged_ = false;
};

}  // namespace dell2mqtt::display
