#pragma once

#include <string>
#include <vector>

#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::discovery {

/// A display as Home Assistant gets to know it. What is empty is left out.
struct Device {
  std::string id;
  std::string name;
  std::string area{};
  const catalog::Unit* unit = nullptr;
  std::string serial_number{};
  std::string firmware{};
};

/// The key of the one entity that isn't a setting.
inline constexpr std::string_view kLastError = "last_error";

bool has_entity(const Device& device, const catalog::Setting& setting);
/// "number.cinema_volume".
std::string entity_id(const Device& device, const catalog::Setting& setting);
std::string entity_id(const Device& device, std::string_view platform, std::string_view key);

/// The device's discovery message.
std::string config_payload(const Device& device, const Topics& topics);

/// A package with a media player for each display.
std::string package_yaml(const std::vector<Device>& devices);
/// A dashboard with a view for each display.
std::string dashboard_yaml(const std::vector<Device>& devices);

}  // namespace dell2mqtt::discovery
