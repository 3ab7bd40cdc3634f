#include "cli/support/one_shot_client.hpp"

#include <random>
#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/bridge/bridge.hpp"

namespace dell2mqtt::cli {
namespace {

mqtt::Options options_for(const config::Config& config, const std::string& purpose) {
  if (!config.has_broker) throw std::runtime_error(bridge::kNoBroker);
  auto options = config.connection(fmt::format("-{:08x}", std::random_device()()));
  options.trial_topic = Topics{config.topics.base, purpose}.bridge("trial");
  return options;
}

}  // namespace

OneShotClient::OneShotClient(const config::Config& config, const std::string& purpose)
    : server_(mqtt::to_string(config.mqtt.server)),
      client_(mqtt::connect(loop_, options_for(config, purpose), {}, *this)),
      reader_(loop_, *client_),
      reconciler_(config, [](const std::string& /*id*/) { return false; }),
      cleaner_(loop_, *client_, reader_, reconciler_, config),
      deadline_(loop_, [this] { broker_failed("the broker doesn't answer"); }) {
  wait();
}

void OneShotClient::probe_broker() {
  is_trying_ = true;
  loop_.post([this] { broker_connected(); });
  wait();
  is_trying_ = false;
}

/// A trial may cost the connection, and then starts again on the next.
void OneShotClient::broker_connected() {
  if (is_trying_) {
    client_->probe_broker([this] { loop_.stop(); });
  } else {
    loop_.stop();
  }
}

mqtt::Payloads OneShotClient::read(std::vector<std::string> filters) {
  mqtt::Payloads found;
  reader_.collect(std::move(filters), [&](mqtt::Payloads payloads) {
    found = std::move(payloads);
    loop_.stop();
  });
  wait();
  return found;
}

bridge::Reconciler::Outcome OneShotClient::forget(const std::string& id) {
  bridge::Reconciler::Outcome outcome;
  loop_.post([&] {
    reconciler_.forget(id, [&](const auto& found) {
      outcome = found;
      loop_.stop();
    });
    cleaner_.run();
  });
  wait(1min);
  return outcome;
}

std::string OneShotClient::ask(const std::string& question, const std::string& answer) {
  std::string payload;
  const auto take = [&](const mqtt::Message& message) {
    if (message.topic != answer || (message.may_be_stored && capabilities().flags_stored)) return;
    payload = message.payload;
    loop_.stop();
  };
  const auto send = [&] {
    on_message_ = take;
    client_->publish({question, "", false, 1});
  };
  client_->subscribe({answer}, [&](bool /*granted*/) { client_->await_stored(send); });
  loop::Timer patience(loop_, [this] { loop_.stop(); });
  patience.after(5s);
  wait();
  on_message_ = {};
  return payload;
}

void OneShotClient::broker_message(const mqtt::Message& message) {
  reader_.take(message);
  if (on_message_) on_message_(message);
}

void OneShotClient::broker_failed(const std::string& reason) {
  failure_ = reason;
  loop_.stop();
}

void OneShotClient::wait(Duration patience) {
  deadline_.after(patience);
  loop_.run();
  if (!failure_.empty()) throw std::runtime_error(server_ + ": " + failure_);
}

}  // namespace dell2mqtt::cli
