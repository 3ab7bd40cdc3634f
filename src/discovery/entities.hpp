#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::discovery {

/// One component of a device's discovery message.
struct Entity {
  std::string key;
  std::string platform;
  const catalog::Setting* setting;  ///< The one that it shows, if any.
  Json (*describe)(const Device&, const Entity&, const Topics&);
  std::string scene{};  ///< The name of the one that it recalls, if any.
};

/// In the order of the discovery message.
std::vector<Entity> entities_of(const Device& device);

/// Home Assistant refuses a null, so a field with empty text is left out.
void add_if_known(Json& object, const char* key, const std::string& text);

}  // namespace dell2mqtt::discovery
