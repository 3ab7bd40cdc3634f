#include "dell2mqtt/bridge/former_topics.hpp"

#include <utility>

namespace dell2mqtt::bridge {

void FormerTopics::note(const config::Config& former, const config::Config& next, const Displays& displays) {
  if (!former.has_broker) return;
  if (std::exchange(server_, former.mqtt.server) != former.mqtt.server) payloads_.clear();
  const bool is_same_broker = next.has_broker && next.mqtt.server == server_;
  payloads_[former.topics.bridge("availability")] = "offline";
  for (const auto& display : displays) {
    const auto& id = display->config().id;
    payloads_[former.topics.display(id, "availability")] = "offline";
    // The Home Assistant of another broker keeps its devices, as it does when the bridge stops.
    if (!is_same_broker) continue;
    if (former.homeassistant) payloads_[former.topics.discovery(id)] = "";
    payloads_.erase(next.topics.display(id, "availability"));
    if (next.homeassistant) payloads_.erase(next.topics.discovery(id));
  }
}

void FormerTopics::put_right(const mqtt::Server& server, Outbox& outbox) {
  if (server != server_) return;
  for (const auto& [topic, payload] : std::exchange(payloads_, {})) outbox.retain_checked(topic, payload);
}

}  // namespace dell2mqtt::bridge
