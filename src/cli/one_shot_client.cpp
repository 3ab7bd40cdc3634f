#include "dell2mqtt/cli/one_shot_client.hpp"

#include <random>
#include <utility>

#include <fmt/core.h>

namespace dell2mqtt::cli {

OneShotClient::OneShotClient(const config::Config& config)
    : server_(mqtt::to_string(config.mqtt.server)),
      client_(
          mqtt::connect(loop_, config.connection(fmt::format("-{:08x}", std::random_device()())), {}, *this)),
      reader_(loop_, *client_),
      deadline_(loop_, [this] { broker_failed("the broker doesn't answer"); }) {
  wait();
}

std::map<std::string, std::string> OneShotClient::read(std::vector<std::string> filters) {
  std::map<std::string, std::string> found;
  reader_.read(
      std::move(filters), [&](const mqtt::Message& message) { found[message.topic] = message.payload; },
      [this] { loop_.stop(); });
  wait();
  return found;
}

void OneShotClient::clear(const std::string& topic) {
  client_->publish({topic, "", true});
  is_clearing_ = client_->backlog() > 0;
  if (is_clearing_) wait();
}

std::string OneShotClient::ask(const std::string& question, const std::string& answer) {
  std::string payload;
  on_message_ = [&](const mqtt::Message& message) {
    if (message.topic != answer) return;
    payload = message.payload;
    loop_.stop();
  };
  client_->subscribe({answer},
                     [this, question](bool /*granted*/) { client_->publish({question, "", false, 1}); });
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

void OneShotClient::broker_took_messages() {
  if (client_->backlog() == 0 && std::exchange(is_clearing_, false)) loop_.stop();
}

void OneShotClient::broker_failed(const std::string& reason) {
  failure_ = reason;
  loop_.stop();
}

void OneShotClient::wait() {
  deadline_.after(8s);
  loop_.run();
  if (!failure_.empty()) throw std::runtime_error(server_ + ": " + failure_);
}

}  // namespace dell2mqtt::cli
