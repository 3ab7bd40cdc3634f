#include "dell2mqtt/base/log.hpp"

#include <cstdlib>

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>

namespace dell2mqtt::log {
namespace {

spdlog::logger& logger() {
  static auto logger = [] {
    spdlog::logger made("dell2mqtt", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
    // The journal has its own time stamps.
    made.set_pattern(std::getenv("JOURNAL_STREAM") ? "%l: %v" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
    return made;
  }();
  return logger;
}

spdlog::level::level_enum convert(Level level) { return static_cast<spdlog::level::level_enum>(level); }

}  // namespace

const std::vector<std::string>& level_names() {
  static const std::vector<std::string> names{"trace", "debug", "info", "warning", "error"};
  return names;
}

void set_level(std::string_view name) { logger().set_level(spdlog::level::from_str(std::string(name))); }
bool enabled(Level level) { return logger().should_log(convert(level)); }
void write(Level level, std::string_view text) { logger().log(convert(level), text); }

}  // namespace dell2mqtt::log
