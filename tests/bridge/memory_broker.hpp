#pragma once

#include <functional>
#include <map>
#include <vector>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {

/// Stands in for a broker of MQTT 5 where the test moves the clock, which no real one would follow. The
/// bridge is its only client, and the test plays all others.
class MemoryBroker {
 public:
  explicit MemoryBroker(loop::Loop& loop) : loop_(loop) {}

  mqtt::Connect connector();
  /// As another client.
  void publish(const mqtt::Message& message) { pass_on(message, false); }

  std::map<std::string, std::string> retained;
  /// Called with each message of the bridge.
  std::function<void(const mqtt::Message&)> on_message;

 private:
  class Connection;

  void pass_on(const mqtt::Message& message, bool is_own);
  void deliver(mqtt::Message message, const mqtt::Subscription& subscription);

  loop::Loop& loop_;
  mqtt::Listener* listener_ = nullptr;
  std::vector<mqtt::Subscription> subscriptions_;
};

}  // namespace dell2mqtt::bridge
