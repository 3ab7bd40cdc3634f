#include "dell2mqtt/base/topics.hpp"

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {

std::string Topics::display(std::string_view id, std::string_view leaf) const {
  return fmt::format("{}/{}/{}", base, id, leaf);
}

std::string Topics::command(std::string_view id, std::string_view key) const {
  return display(id, key) + "/set";
}

std::string Topics::bridge(std::string_view leaf) const {
  return fmt::format("{}/bridge/{}/{}", base, bridge_id, leaf);
}

std::string Topics::discovery(std::string_view id) const {
  return fmt::format("{}/device/dell2mqtt_{}/config", discovery_prefix, id);
}

std::set<std::string> Topics::homeassistant_status() const {
  std::set<std::string> topics{"homeassistant/status", discovery_prefix + "/status"};
  if (!status_topic.empty()) topics.insert(status_topic);
  return topics;
}

std::string Topics::default_client_id() const {
  // Mosquitto's ACLs shut out a client whose id has a slash.
  return join(split(base, '/'), ".") + ':' + bridge_id;
}

}  // namespace dell2mqtt
