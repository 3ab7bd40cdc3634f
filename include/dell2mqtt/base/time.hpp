#pragma once

#include <chrono>
#include <optional>
#include <string_view>

namespace dell2mqtt {

using Clock = std::chrono::steady_clock;
using Time = Clock::time_point;
using Duration = Clock::duration;
using namespace std::chrono_literals;

inline constexpr Time kNever = Time::max();

/// Reads seconds ("2", "0.5") or a number with a unit ("500ms", "2 s", "1min", "1h"), from 0 to a year.
std::optional<Duration> parse_duration(std::string_view text);

inline double to_seconds(Duration duration) { return std::chrono::duration<double>(duration).count(); }

}  // namespace dell2mqtt
