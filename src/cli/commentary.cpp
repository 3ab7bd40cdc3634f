#include "dell2mqtt/cli/commentary.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <fmt/core.h>

#include "dell2mqtt/base/line_writer.hpp"

namespace dell2mqtt::cli {
namespace {

bool shares_log_file() {
  struct stat out{};
  struct stat error{};
  return fstat(STDOUT_FILENO, &out) == 0 && fstat(STDERR_FILENO, &error) == 0 && out.st_dev == error.st_dev &&
         out.st_ino == error.st_ino;
}

std::string describe_dropped_comments(std::size_t count) {
  return fmt::format("({} line{} dropped here, because the output wasn't being read)\n", count,
                     count == 1 ? " was" : "s were");
}

/// On one terminal, one queue keeps the comments and the log in order.
LineWriter& comments() {
  static const auto outlet = shares_log_file()
                                 ? log::standard_error().shared_from_this()
                                 : std::make_shared<LineWriter>(STDOUT_FILENO, describe_dropped_comments);
  return *outlet;
}

}  // namespace

void comment(std::string_view line) { comments().write(std::string(line) + '\n'); }

void flush_output() {
  comments().flush();
  log::standard_error().flush();
}

}  // namespace dell2mqtt::cli
