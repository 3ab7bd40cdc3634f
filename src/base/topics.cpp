#include "dell2mqtt/base/topics.hpp"

#include <fmt/core.h>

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

std::string Topics::homeassistant_status() const { return discovery_prefix + "/status"; }

}  // namespace dell2mqtt
