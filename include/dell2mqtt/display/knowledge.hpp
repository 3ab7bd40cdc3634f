#pragma once

#include <optional>
#include <set>
#include <string>

#include "dell2mqtt/display/ack_timeout.hpp"
#include "dell2mqtt/display/gap.hpp"
#include "dell2mqtt/display/power.hpp"
#include "dell2mqtt/display/settling.hpp"
#include "dell2mqtt/display/slow_line.hpp"
#include "dell2mqtt/display/slow_reads.hpp"
#include "dell2mqtt/display/totals.hpp"

namespace dell2mqtt::display {

struct Counters {
  std::uint64_t requests = 0;
  std::uint64_t lost_replies = 0;
  std::uint64_t commands = 0;
  std::uint64_t failed_commands = 0;
  std::uint64_t outages = 0;
};

/// All that is known of a display, other than its values. It outlives a connection, and points into no model
/// or configuration, so that it can outlive those too. Whatever else is learned of a display belongs here.
struct Knowledge {
  Power power{};
  Time line_free_at{};  ///< Until then a reply may still be due, or the gap after one lasts.
  Counters counters{};
  Gap gap{};
  Settling settling{};
  SlowLine slow_line;
  SlowReads slow_reads{};
  AckTimeout ack_timeout{};
  Totals totals{};
  std::optional<protocol::Request> unanswered{};  ///< The last read, if its reply may yet come.
  std::set<std::uint8_t> wants_second_crc{};
  std::set<std::string> reversed{};  ///< The numbers that "up" was seen to lower.
  catalog::Value chosen_source{};
};

}  // namespace dell2mqtt::display
