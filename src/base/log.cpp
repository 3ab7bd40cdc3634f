#include "dell2mqtt/base/log.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cstdlib>
#include <mutex>

#include <spdlog/details/os.h>
#include <spdlog/pattern_formatter.h>
#include <spdlog/sinks/ringbuffer_sink.h>

#include "dell2mqtt/base/line_writer.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::log {
namespace {

constexpr std::size_t kMostWarnings = 100;
constexpr std::size_t kMostRecentLines = 200;
constexpr std::size_t kLongestRecentLine = 1000;

std::atomic<Level> least_level = Level::Info;

/// Whether standard error goes to systemd's journal. A program inherits JOURNAL_STREAM even if its output is
/// redirected, so the variable is compared with the descriptor.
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

/// Never destroyed, since a thread may log after the program's end.
spdlog::sinks::ringbuffer_sink_mt& recent() {
  static auto* const lines = new spdlog::sinks::ringbuffer_sink_mt(kMostRecentLines);
  return *lines;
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
  if (level != Level::Trace) recent().log({{}, to_spdlog(level), text.substr(0, kLongestRecentLine)});
}

std::vector<Line> recent_lines() {
  std::vector<Line> lines;
  for (const auto& message : recent().last_raw()) {
    lines.push_back({message.time.time_since_epoch() / 1ms, static_cast<Level>(message.level),
                     std::string(message.payload.data(), message.payload.size())});
  }
  return lines;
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
