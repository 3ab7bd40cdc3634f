#include "dell2mqtt/cli/reloader.hpp"

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::cli {
namespace {

constexpr Duration kReadingTime = 5s;

void warn_of_stuck_reload() {
  log::warn(
      "the reload is stuck in reading the configuration or a file that it names; all runs on as it was, and "
      "later reloads wait for this one");
}

}  // namespace

Reloader::Reloader(loop::Loop& loop, config::Flags flags, Loader load,
                   std::function<void(config::Config)> apply)
    : loop_(loop),
      flags_(std::move(flags)),
      load_(load),
      apply_(std::move(apply)),
      stuck_(loop, warn_of_stuck_reload) {}

void Reloader::request() {
  is_wanted_again_ = job_.has_value();
  if (job_) return;
  const auto read = [load = load_, flags = flags_, environment = config::process_environment()]() -> Reading {
    try {
      return {.config = load(flags, environment)};
    } catch (const std::exception& error) {
      return {.fault = error.what()};
    }
  };
  stuck_.after(kReadingTime);
  job_.emplace(loop_, read, [this](Reading reading) { finish(std::move(reading)); });
}

void Reloader::finish(Reading reading) {
  job_.reset();
  stuck_.cancel();
  if (reading.config) {
    log::set_level(reading.config->log_level);
    apply_(std::move(*reading.config));
  } else {
    log::error("not reloaded, so all runs on as it was: {}", reading.fault);
  }
  if (is_wanted_again_) request();
}

}  // namespace dell2mqtt::cli
