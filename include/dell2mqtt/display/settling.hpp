#pragma once

#include <algorithm>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::display {

/// The time after a write in which the display may ignore us.
class Settling {
 public:
  /// How long any change may take to show.
  static constexpr Duration kUsualTime = 3s;

  /// A write went out, after which its model says that it is busy for so long. Gives the time by which it
  /// must show.
  Time begin(Duration busy, Time now) {
    busy_until_ = std::max(busy_until_, now + busy);
    ends_ = std::max(busy_until_, now + kUsualTime);
    return ends_;
  }
  /// The change has shown.
  void end() { ends_ = busy_until_; }
  /// Replaces whatever held before.
  void reset(Time busy_until) { ends_ = busy_until_ = busy_until; }

  /// Until then, silence means nothing.
  Time ends() const { return ends_; }
  /// Until then, neither does a refusal.
  Time busy_until() const { return busy_until_; }

 private:
  Time ends_;
  Time busy_until_;
};

}  // namespace dell2mqtt::display
