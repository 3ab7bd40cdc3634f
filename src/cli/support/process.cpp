#include "cli/support/process.hpp"

#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdio>

#include <fmt/core.h>

#include "dell2mqtt/base/line_writer.hpp"
#include "dell2mqtt/base/log.hpp"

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
  static const auto writer = shares_log_file()
                                 ? log::standard_error().shared_from_this()
                                 : std::make_shared<LineWriter>(STDOUT_FILENO, describe_dropped_comments);
  return *writer;
}

}  // namespace

config::Config configure(const config::Flags& flags, Loader load) {
  auto config = load(flags, config::process_environment());
  log::set_level(config.log_level);
  for (const auto& warning : config.passed_over) log::warn("{}", warning);
  return config;
}

config::Config configure_models(const config::Flags& flags) {
  return configure(flags, flags.config_file.empty() ? config::load_without_file : config::load_if_present);
}

void reserve_descriptors(std::size_t displays, std::size_t for_each, std::size_t others) {
  // For the broker, files, and the few connections to the console that never wait.
  constexpr std::size_t kSpare = 32;
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  if (const auto needed = displays * for_each + others + kSpare; needed > limit.rlim_max) {
    throw std::runtime_error(fmt::format(
        "{} displays need {} open files, and the limit is {}; raise it with LimitNOFILE= in systemd, "
        "ulimits in Docker, or nofile in limits.conf",
        displays, needed, limit.rlim_max));
  }
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void say(std::string_view line) {
  log::standard_error().flush();  // On one terminal, what was logged before comes before.
  std::fwrite(line.data(), 1, line.size(), stdout);
  std::fputc('\n', stdout);
  std::fflush(stdout);
}

void comment(std::string_view line) { comments().write(std::string(line) + '\n'); }

void flush_output() {
  comments().flush();
  log::standard_error().flush();
}

}  // namespace dell2mqtt::cli
