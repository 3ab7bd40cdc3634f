#include "dell2mqtt/cli/process.hpp"

#include <sys/resource.h>

#include <cstdio>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::cli {

config::Config configure(const config::Flags& flags, Loader load) {
  auto config = load(flags, config::process_environment());
  log::set_level(config.log_level);
  return config;
}

void raise_descriptor_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

void say(std::string_view line) {
  std::fwrite(line.data(), 1, line.size(), stdout);
  std::fputc('\n', stdout);
  std::fflush(stdout);
}

}  // namespace dell2mqtt::cli
