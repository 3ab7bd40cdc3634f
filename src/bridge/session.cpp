#include "dell2mqtt/bridge/session.hpp"

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/display/json.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/monitor.hpp"

namespace dell2mqtt::bridge {

Session::Session(loop::Loop& loop, const config::Display& config, const display::Options& options)
    : loop_(loop),
      config_(config),
      display_(config.unit, options, *this),
      timer_(loop,
             [this] {
               display_.tick(Clock::now());
               rearm();
             }),
      link_(link::open(loop, config.port, config.baud, *this)) {}

display::Options Session::options_for(const config::Display& config) {
  const bool on_lan = config.port.scheme == link::Address::Scheme::Tcp &&
                      (config.unit.model->lan || config.port.port == protocol::monitor::kLanPort);
  return {.baud = config.baud,
          .timeout = config.timeout,
          .fast_poll = config.fast_poll,
          .slow_poll = config.slow_poll,
          .off_means_standby = on_lan};
}

void Session::submit(display::Command command) {
  display_.submit(std::move(command), Clock::now());
  rearm();
}

void Session::get(const catalog::Setting& setting) {
  display_.get(setting, Clock::now());
  rearm();
}

void Session::get_all() {
  display_.get_all(Clock::now());
  rearm();
}

void Session::restore(std::string_view state) {
  for (const auto& [setting, value] : display::parse_state(config_.unit, state)) {
    display_.restore(*setting, value);
  }
}

void Session::stop() {
  display_.stop(Clock::now());
  rearm();
  link_.reset();
}

void Session::rearm() {
  timer_.at(display_.wake_at());
  const bool hurries = display_.is_in_a_hurry();
  if (std::exchange(is_in_a_hurry_, hurries) != hurries) loop_.add_hurry(hurries ? 1 : -1);
}

void Session::went_online() { link_->reset_back_off(); }

void Session::send(ByteView frame) {
  link_->send(frame);
  if (!log::enabled(log::Level::Trace)) return;
  const auto hex = protocol::to_masked_hex(*config_.unit.model, frame);
  sent_secret_ = hex.ends_with('*');
  log::trace("{}: > {}", config_.id, hex);
}

void Session::reopen_port() { link_->reopen(); }

void Session::warn(const std::string& text) { log::warn("{}: {}", config_.id, text); }

void Session::link_opened() {
  display_.port_opened(Clock::now());
  rearm();
}

void Session::link_received(ByteView bytes) {
  if (log::enabled(log::Level::Trace)) {
    // What answers a secret may echo it.
    log::trace("{}: < {}", config_.id, sent_secret_ && bytes.size() > 1 ? "**" : to_hex(bytes));
  }
  display_.received(bytes, Clock::now());
  rearm();
}

void Session::link_failed(const std::string& reason) {
  display_.port_failed(reason, Clock::now());
  rearm();
}

}  // namespace dell2mqtt::bridge
