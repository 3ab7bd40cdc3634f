#include "dell2mqtt/cli/one_shot_client.hpp"

#include <random>
#include <utility>

#include <fmt/core.h>

namespace dell2mqtt::cli {

OneShotClient::OneShotClient(const config::Config& config)
    : server_(mqtt::to_string(config.mqtt.server)),
      client_(mqtt::connect(loop_, config.mqtt,
                            fmt::format("{}:{:08x}", config.topics.client_id(), std::random_device()()), {},
                            *this)),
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

void OneShotClient::broker_took_messages() {
  if (std::exchange(is_clearing_, false)) loop_.stop();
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
