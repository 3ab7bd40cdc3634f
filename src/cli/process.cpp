#include "dell2mqtt/cli/process.hpp"

#include <sys/resource.h>

#include <cstdio>

#include "dell2mqtt/base/line_writer.hpp"
#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::cli {

config::Config configure(const config::Flags& flags, Loader load) {
  auto config = load(flags, config::process_environment());
  log::set_level(config.log_level);
  for (const auto& warning : config.passed_over) log::warn("{}", warning);
  return config;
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

}  // namespace dell2mqtt::cli
