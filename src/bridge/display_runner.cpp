#include "dell2mqtt/bridge/display_runner.hpp"

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::bridge {
namespace {

/// Where a monitor with a network socket takes its frames.
constexpr std::uint16_t kLanPort = 4661;

display::LinkKind link_kind_of(link::Address::Scheme scheme) {
  switch (scheme) {
    case link::Address::Scheme::Serial: return display::LinkKind::Port;
    case link::Address::Scheme::Tcp: return display::LinkKind::RawServer;
    case link::Address::Scheme::Rfc2217:
    case link::Address::Scheme::Esphome: break;
  }
  return display::LinkKind::Server;
}

}  // namespace

DisplayRunner::DisplayRunner(loop::Loop& loop, config::Display config, const display::Options& options,
                             display::Handover handover, const link::Open& open)
    : loop_(loop),
      config_(std::move(config)),
      display_(config_.unit, options, *this, std::move(handover)),
      timer_(loop,
             [this] {
               display_.tick(now());
               rearm();
             }),
      link_(open(loop, config_.port, config_.baud, *this)) {}

display::Options DisplayRunner::options_for(const config::Display& config) {
  const bool on_lan = config.port.scheme == link::Address::Scheme::Tcp &&
                      (config.unit.model->lan || config.port.port == kLanPort);
  return {.baud = config.baud,
          .timeout = config.timeout,
          .gap = config.gap,
          .fast_poll = config.fast_poll,
          .slow_poll = config.slow_poll,
          .off_means_standby = on_lan,
          .silent_standby = config.silent_standby,
          .serial_number = config.serial_number,
          .catalog = config.catalog.get(),
          .link_kind = on_lan ? display::LinkKind::Network : link_kind_of(config.port.scheme)};
}

void DisplayRunner::submit(display::Command command) {
  display_.submit(std::move(command), now());
  rearm();
}

void DisplayRunner::get(const catalog::Setting& setting) {
  display_.get(setting, now());
  rearm();
}

void DisplayRunner::get_all() {
  display_.get_all(now());
  rearm();
}

void DisplayRunner::restore(std::string_view state, std::map<std::string, std::string> source_names) {
  auto unit = config_.unit;
  if (!source_names.empty()) unit.source_names = std::move(source_names);
  display_.restore(display::parse_state(unit, state));
}

void DisplayRunner::drive(const std::function<void(display::Display&)>& client) {
  client(display_);
  rearm();
}

void DisplayRunner::ask_for_release(const std::string& reason, std::function<void()> released) {
  on_released_ = std::move(released);
  display_.reservation()->want(reason);
  rearm();
}

/// It keeps the old model, which equals the new one, since running commands point into it.
void DisplayRunner::reconfigure(config::Display config, display::Options options) {
  config.unit.model = config_.unit.model;
  config.catalog = config_.catalog;
  options.catalog = config_.catalog.get();
  config_ = std::move(config);
  display_.reconfigure(config_.unit, std::move(options), now());
  rearm();
}

display::Handover DisplayRunner::stop(const std::string& reason) {
  auto handover = display_.stop(reason, now());
  rearm();
  link_.reset();
  return handover;
}

void DisplayRunner::rearm() {
  if (std::exchange(has_sent_, false)) display_.written_by(now());
  timer_.at(display_.wake_at());
  if (on_released_ && !display_.is_reserved()) std::exchange(on_released_, {})();
  const bool is_waiting = display_.has_waiting_request();
  if (std::exchange(has_waiting_request_, is_waiting) != is_waiting) loop_.add_hurry(is_waiting ? 1 : -1);
}

void DisplayRunner::went_online() { link_->reset_back_off(); }

void DisplayRunner::send(ByteView frame) {
  link_->send(frame);
  has_sent_ = true;
  if (log::enabled(log::Level::Trace)) {
    log::trace("{}: > {}", config_.id, mask_.sent(*config_.unit.model, frame));
  } else {
    mask_.sent_unseen();
  }
}

void DisplayRunner::reopen_port() { link_->reopen(); }

void DisplayRunner::warn(const std::string& text) { log::warn("{}: {}", config_.id, text); }

void DisplayRunner::link_opened(const std::string& mismatch) {
  display_.port_opened(now(), mismatch);
  rearm();
}

void DisplayRunner::link_interrupted() {
  log::debug("{}: the connection was lost; reconnecting", config_.id);
  display_.port_interrupted();
}

void DisplayRunner::link_resumed() {
  display_.port_resumed(now());
  rearm();
}

void DisplayRunner::link_received(ByteView bytes) {
  if (log::enabled(log::Level::Trace)) log::trace("{}: < {}", config_.id, mask_.received(bytes));
  display_.received(bytes, now());
  rearm();
}

void DisplayRunner::link_failed(const std::string& reason) {
  display_.port_failed(reason, now());
  rearm();
}

}  // namespace dell2mqtt::bridge
