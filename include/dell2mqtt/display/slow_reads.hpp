#pragma once

#include <map>

#include "dell2mqtt/display/line.hpp"

namespace dell2mqtt::display {

/// Learns which reads a display answers only after the time-out, from their replies turning up in a later
/// exchange.
class SlowReads {
 public:
  /// What to add to the time-out of a read with this code.
  Duration delay_of(std::uint8_t code) const;

  /// As each exchange ends. `timeout` is the usual one.
  void exchange_ended(const Line& line, protocol::Answer answer, Duration timeout, Time now);

 private:
  struct Overdue {
    protocol::Request request;
    Time sent;
  };

  std::optional<Overdue> overdue_;  ///< The first of the reads that are unanswered in a row.
  std::map<std::uint8_t, Duration> delays_;
};

}  // namespace dell2mqtt::display
