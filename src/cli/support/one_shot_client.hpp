#pragma once

#include <map>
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
  /// Publishes an empty message on `question`, and gives the next new payload on `answer`. Empty if none
  /// comes soon.
  std::string ask(const std::string& question, const std::string& answer);

 private:
  void broker_connected() override;
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override;
  void wait(Duration patience = 12s);

  std::string server_;
  loop::Loop loop_;
  std::unique_ptr<mqtt::Client> client_;
  mqtt::RetainedReader reader_;
  bridge::Reconciler reconciler_;
  bridge::TopicCleaner cleaner_;
  loop::Timer deadline_;
  std::string failure_;
  std::function<void(const mqtt::Message&)> on_message_;
  bool is_trying_ = false;
};

}  // namespace dell2mqtt::cli
