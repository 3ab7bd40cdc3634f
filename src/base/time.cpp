#include "dell2mqtt/base/time.hpp"

#include <map>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {

std::optional<Duration> parse_duration(std::string_view text) {
  static const std::map<std::string, double> seconds_in{
      {"", 1},     {"ms", 0.001},  {"s", 1},        {"sec", 1},  {"second", 1},  {"seconds", 1},  {"m", 60},
      {"min", 60}, {"minute", 60}, {"minutes", 60}, {"h", 3600}, {"hour", 3600}, {"hours", 3600},
  };
  text = trim(text);
  const auto digits = std::min(text.find_first_not_of("0123456789.,"), text.size());
  const auto number = parse_decimal(text.substr(0, digits));
  const auto unit = seconds_in.find(lower(trim(text.substr(digits))));
  if (!number || unit == seconds_in.end()) return std::nullopt;
  const std::chrono::duration<double> duration(*number * unit->second);
  if (duration > std::chrono::years(1)) return std::nullopt;
  return std::chrono::round<Duration>(duration);
}

}  // namespace dell2mqtt
