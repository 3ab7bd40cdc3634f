#pragma once

#include <map>
#include <set>

#include "dell2mqtt/display/line.hpp"

namespace dell2mqtt::display {

/// Notices a way to the display so slow that every reply comes after the time-out.
class SlowLine {
 public:
  static constexpr auto kSymptom = "its replies come after the time-out, so its values take minutes";

  /// The time-out that would do. Zero if replies come in time.
  Duration needed_timeout() const;

  /// As each exchange ends. `timeout` is the usual one.
  void exchange_ended(const Line& line, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::map<std::uint8_t, Overdue> overdue_;   ///< By code.
  std::optional<std::uint8_t> last_in_time_;  ///< The last read's code, if its reply was.

  // Since replies last came in time.
  std::set<std::uint8_t> late_codes_;
  Duration longest_delay_{};
};

}  // namespace dell2mqtt::display
