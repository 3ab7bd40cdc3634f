#include "cli/remote/one_shot_client.hpp"

#include <algorithm>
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
  // The health of a bridge with many displays is larger than any command.
  options.largest_packet = 16 * 1024 * 1024;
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

bool OneShotClient::exchange(const Exchange& exchange) {
  auto unanswered = exchange.filters.size();
  for (const auto& filter : exchange.filters) {
    client_->subscribe({filter}, [&](bool /*granted*/) {
      if (--unanswered == 0) client_->await_stored([this] { loop_.stop(); });
    });
  }
  wait();

  refused_.clear();
  exchange_ = &exchange;
  for (const auto& question : exchange.questions) client_->publish(question);
  loop::Timer patience(loop_, [this] { loop_.stop(); });
  patience.after(exchange.patience);
  wait(exchange.patience + 1s);
  exchange_ = nullptr;
  for (const auto& filter : exchange.filters) client_->unsubscribe({filter});
  return refused_.size() < exchange.questions.size();
}

mqtt::Payloads OneShotClient::ask(const std::vector<std::string>& questions,
                                  const std::vector<std::string>& answers, Duration patience) {
  mqtt::Payloads found;
  Exchange asking{.filters = answers, .patience = patience};
  for (const auto& topic : questions) asking.questions.push_back({topic, "", false, 1});
  asking.take = [&](const mqtt::Message& message) {
    if (std::ranges::count(answers, message.topic) > 0) found[message.topic] = message.payload;
    return found.size() == answers.size();
  };
  if (!answers.empty()) exchange(asking);
  return found;
}

void OneShotClient::broker_message(const mqtt::Message& message) {
  reader_.take(message);
  // On a slow link, the retained topics of many displays may keep coming for longer than our patience.
  if (!exchange_ && message.may_be_stored) deadline_.after(patience_);
  const bool is_old = message.may_be_stored && capabilities().flags_stored;
  if (exchange_ && !is_old && exchange_->take(message)) loop_.stop();
}

void OneShotClient::broker_refused_topic(const std::string& topic) {
  if (!exchange_ || std::ranges::count(exchange_->questions, topic, &mqtt::Message::topic) == 0) return;
  refused_.insert(topic);
  if (refused_.size() == exchange_->questions.size()) loop_.stop();
}

void OneShotClient::broker_failed(const std::string& reason) {
  failure_ = reason;
  loop_.stop();
}

void OneShotClient::wait(Duration patience) {
  patience_ = patience;
  deadline_.after(patience);
  loop_.run();
  if (!failure_.empty()) throw std::runtime_error(server_ + ": " + failure_);
}

}  // namespace dell2mqtt::cli
