#pragma once

#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/bridge/topic_cleaner.hpp"

namespace dell2mqtt::cli {

/// A short connection to the broker, under a client id of its own. Each call waits, and throws if the broker
/// fails.
class OneShotClient : private mqtt::Listener {
 public:
  /// `purpose` keeps its trial's topic apart from those of bridges and other such clients.
  OneShotClient(const config::Config& config, const std::string& purpose);

  const mqtt::BrokerCapabilities& capabilities() const { return client_->capabilities(); }
  void probe_broker();

  /// The retained payloads, by topic.
  mqtt::Payloads read(std::vector<std::string> filters);
  bridge::Reconciler::Outcome forget(const std::string& id);

  struct Exchange {
    std::vector<std::string> filters;
    std::vector<mqtt::Message> questions;
    /// Gets each new message, and says whether all that it waits for has come.
    std::function<bool(const mqtt::Message&)> take;
    Duration patience = 5s;
  };
  /// Subscribes, publishes and waits. It returns early, with false, if the broker refuses every question.
  bool exchange(const Exchange& exchange);
  /// Publishes an empty message on each question's topic, and gives the next new payload on each answer's.
  /// Those that don't come in time are missing.
  mqtt::Payloads ask(const std::vector<std::string>& questions, const std::vector<std::string>& answers,
                     Duration patience = 5s);
  /// Whether silence proves that nobody is there. If nothing came of the trial, we may lack the right to ask.
  bool may_ask() const { return !capabilities().refuses_trial && capabilities().serves_retained(); }

 private:
  void broker_connected() override;
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override;
  void broker_refused_topic(const std::string& topic) override;
  void wait(Duration patience = 12s);

  std::string server_;
  loop::Loop loop_;
  std::unique_ptr<mqtt::Client> client_;
  mqtt::RetainedReader reader_;
  bridge::Reconciler reconciler_;
  bridge::TopicCleaner cleaner_;
  loop::Timer deadline_;
  Duration patience_{};
  std::string failure_;
  const Exchange* exchange_ = nullptr;  ///< The one whose questions are out.
  std::set<std::string> refused_;
  bool is_trying_ = false;
};

}  // namespace dell2mqtt::cli
