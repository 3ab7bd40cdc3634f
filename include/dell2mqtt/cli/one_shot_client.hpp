#pragma once

#include <map>
#include <string>
#include <vector>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/mqtt/retained.hpp"

namespace dell2mqtt::cli {

/// A short stay on the broker, under a client id of its own. Each call waits, and throws if the broker fails.
class OneShotClient : private mqtt::Listener {
 public:
  explicit OneShotClient(const config::Config& config);

  /// The retained payloads, by topic.
  std::map<std::string, std::string> read(std::vector<std::string> filters);
  void clear(const std::string& topic);

 private:
  void broker_connected() override { loop_.stop(); }
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override { reader_.take(message); }
  void broker_took_messages() override;
  void wait();

  std::string server_;
  loop::Loop loop_;
  std::unique_ptr<mqtt::Client> client_;
  mqtt::RetainedReader reader_;
  loop::Timer deadline_;
  std::string failure_;
  bool is_clearing_ = false;
};

}  // namespace dell2mqtt::cli
