#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <fmt/core.h>

namespace dell2mqtt::log {

// spdlog, on standard error, without its headers in every file.

enum class Level { Trace, Debug, Info, Warning, Error };

/// The names of the levels, in their order.
const std::vector<std::string>& level_names();
void set_level(std::string_view name);
bool enabled(Level level);
void write(Level level, std::string_view text);
/// Writes the error that ends the program, at any log level. It has no time stamp, and the journal gets it
/// with the priority of an error.
void write_fatal(std::string_view text);

struct Line {
  std::int64_t time;  ///< In milliseconds since 1970.
  Level level;
  std::string text;
};
/// The last 200 that were written, the oldest first, and none of level trace.
std::vector<Line> recent_lines();

/// Logs each warning once. The text may come from the network, so it stops after 100 different ones, and says
/// so.
class OnceEach {
 public:
  void warn(const std::string& text) { warn(text, text); }
  /// Once for each subject, though the words may differ.
  void warn(const std::string& subject, const std::string& text);

 private:
  std::set<std::string> logged_;
};

template <Level level>
struct Writer {
  template <class... Args>
  void operator()(fmt::format_string<Args...> format, Args&&... args) const {
    if (enabled(level)) write(level, fmt::format(format, std::forward<Args>(args)...));
  }
};

inline constexpr Writer<Level::Trace> trace;
inline constexpr Writer<Level::Debug> debug;
inline constexpr Writer<Level::Info> info;
inline constexpr Writer<Level::Warning> warn;
inline constexpr Writer<Level::Error> error;

}  // namespace dell2mqtt::log
