#include "dell2mqtt/base/log.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::log {
namespace {

constexpr std::size_t kMostWarnings = 100;

/// The variable alone doesn't say so, since a program inherits it even if its output is sent elsewhere.
bool is_journal() {
  static const bool answer = [] {
    const auto* stream = std::getenv("JOURNAL_STREAM");
    struct stat file{};
    return stream && fstat(STDERR_FILENO, &file) == 0 &&
           fmt::format("{}:{}", file.st_dev, file.st_ino) == stream;
  }();
  return answer;
}

spdlog::logger& logger() {
  static auto logger = [] {
    spdlog::logger made("dell2mqtt", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
    // The journal has its own time stamps.
    made.set_pattern(is_journal() ? "%v" : "%Y-%m-%d %H:%M:%S.%e %^%l%$: %v");
    return made;
  }();
  return logger;
}

spdlog::level::level_enum convert(Level level) { return static_cast<spdlog::level::level_enum>(level); }

/// The journal takes each line's syslog priority from its start.
std::string with_priority(Level level, std::string_view text) {
  constexpr std::array kPriorities{"<7>", "<7>", "<6>", "<4>", "<3>"};
  const std::string priority = kPriorities.at(static_cast<std::size_t>(level));
  return priority + join(split(text, '\n'), '\n' + priority);
}

}  // namespace

const std::vector<std::string>& level_names() {
  static const std::vector<std::string> names{"trace", "debug", "info", "warning", "error"};
  return names;
}

void set_level(std::string_view name) { logger().set_level(spdlog::level::from_str(std::string(name))); }
bool enabled(Level level) { return logger().should_log(convert(level)); }

void write(Level level, std::string_view text) {
  if (is_journal()) {
    const auto& name = level_names().at(static_cast<std::size_t>(level));
    logger().log(convert(level), with_priority(level, fmt::format("{}: {}", name, text)));
  } else {
    logger().log(convert(level), text);
  }
}

void write_fatal(std::string_view text) {
  fmt::print(stderr, "{}\n", is_journal() ? with_priority(Level::Error, text) : std::string(text));
}

void OnceEach::warn(const std::string& subject, const std::string& text) {
  if (logged_.size() == kMostWarnings || !logged_.insert(subject).second) return;
  log::warn("{}{}", text,
            logged_.size() == kMostWarnings ? " (no more warnings of this kind are logged)" : "");
}

}  // namespace dell2mqtt::log
