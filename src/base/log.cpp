#include "dell2mqtt/base/log.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <deque>
#include <mutex>

#include <spdlog/details/os.h>
#include <spdlog/pattern_formatter.h>

#include "dell2mqtt/base/line_writer.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::log {
namespace {

constexpr std::size_t kMostWarnings = 100;

std::atomic<Level> least_level = Level::Info;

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

spdlog::level::level_enum to_spdlog(Level level) { return static_cast<spdlog::level::level_enum>(level); }

/// The journal takes each line's syslog priority from its start.
std::string with_priority(Level level, std::string_view text) {
  constexpr std::array kPriorities{"<7>", "<7>", "<6>", "<4>", "<3>"};
  const std::string priority = kPriorities.at(static_cast<std::size_t>(level));
  return priority + join(split(text, '\n'), '\n' + priority);
}

/// With the time, and on a terminal with the level in colour.
std::string with_time(Level level, std::string_view text) {
  constexpr std::array kColours{"\033[37m", "\033[36m", "\033[32m", "\033[33m\033[1m", "\033[31m\033[1m"};
  struct Layout {
    std::mutex mutex;
    spdlog::pattern_formatter formatter{"%Y-%m-%d %H:%M:%S.%e %^%l%$: %v"};
    bool has_colour = spdlog::details::os::in_terminal(stderr) && spdlog::details::os::is_color_terminal();
  };
  // Never destroyed, since a thread may log after the program's end.
  static auto* const layout = new Layout;

  const spdlog::details::log_msg message({}, to_spdlog(level), text);
  spdlog::memory_buf_t buffer;
  const std::lock_guard lock(layout->mutex);
  layout->formatter.format(message, buffer);
  std::string line(buffer.data(), buffer.size());
  if (layout->has_colour) {
    line.insert(message.color_range_end, "\033[m");
    line.insert(message.color_range_start, kColours.at(static_cast<std::size_t>(level)));
  }
  return line;
}

std::string to_lines(Level level, std::string_view text) {
  if (!is_journal()) return with_time(level, text);
  // The journal has its own time stamps.
  const auto name = spdlog::level::to_string_view(to_spdlog(level));
  return with_priority(level, fmt::format("{}: {}", name, text)) + '\n';
}

std::string describe_dropped(std::size_t count) {
  return to_lines(Level::Warning, fmt::format("{} line{} dropped here, because the log wasn't being read",
                                              count, count == 1 ? " was" : "s were"));
}

struct RecentLines {
  std::mutex mutex;
  std::deque<Line> lines;
};

/// Never destroyed, since a thread may log after the program's end.
RecentLines& recent() {
  static auto* const all = new RecentLines;
  return *all;
}

void remember(Level level, std::string_view text) {
  constexpr std::size_t kMostLines = 200;
  constexpr std::size_t kLongestLine = 1000;
  const auto now = std::chrono::system_clock::now().time_since_epoch();
  const std::lock_guard lock(recent().mutex);
  auto& lines = recent().lines;
  if (lines.size() == kMostLines) lines.pop_front();
  lines.push_back({now / 1ms, level, std::string(text.substr(0, kLongestLine))});
}

}  // namespace

LineWriter& standard_error() {
  static auto* const writer = [] {
    std::atexit([] { standard_error().flush(); });
    return new std::shared_ptr(std::make_shared<LineWriter>(STDERR_FILENO, describe_dropped));
  }();
  return **writer;
}

const std::vector<std::string>& level_names() {
  static const std::vector<std::string> names{"trace", "debug", "info", "warning", "error"};
  return names;
}

void set_level(std::string_view name) {
  least_level = static_cast<Level>(spdlog::level::from_str(std::string(name)));
}

bool enabled(Level level) { return level >= least_level.load(std::memory_order_relaxed); }

void write(Level level, std::string_view text) {
  if (!enabled(level)) return;
  standard_error().write(to_lines(level, text));
  if (level != Level::Trace) remember(level, text);
}

std::vector<Line> recent_lines() {
  const std::lock_guard lock(recent().mutex);
  return {recent().lines.begin(), recent().lines.end()};
}

void write_fatal(std::string_view text) {
  standard_error().flush();  // So that there is room.
  standard_error().write((is_journal() ? with_priority(Level::Error, text) : std::string(text)) + '\n');
  standard_error().flush();
}

void OnceEach::warn(const std::string& subject, const std::string& text) {
  if (logged_.size() == kMostWarnings || !logged_.insert(subject).second) return;
  log::warn("{}{}", text,
            logged_.size() == kMostWarnings ? " (no more warnings of this kind are logged)" : "");
}

}  // namespace dell2mqtt::log
