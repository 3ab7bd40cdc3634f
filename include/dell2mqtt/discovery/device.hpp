#pragma once

#include <map>
#include <string>
#include <vector>

#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::discovery {

/// A display as a Home Assistant device. Empty fields are left out of the discovery message.
struct Device {
  std::string id;
  std::string name;
  std::string area{};
  const catalog::Unit* unit = nullptr;
  std::string serial_number{};
  std::string firmware{};
  std::string page_url{};
};

/// The keys of the entities that aren't settings. A user's model may have a setting with one of the last
/// three, which then takes its place.
inline constexpr std::string_view kLastError = "last_error";
inline constexpr std::string_view kResult = "result";
inline constexpr std::string_view kSet = "set";
inline constexpr std::string_view kConnection = "connection";
inline constexpr std::string_view kBacklight = "backlight";
inline constexpr std::string_view kActiveSource = "active_source";

inline bool has_connection_topic(const catalog::Model& model) { return model.find(kConnection) == nullptr; }

/// Each entity's platform, by its key.
using Platforms = std::map<std::string, std::string>;
Platforms platforms_of(const Device& device);
/// The platforms in a discovery message from the broker, which may be malformed.
Platforms platforms_in(std::string_view payload);

/// The availability topic of the bridge that wrote a discovery message. Empty if there is none.
std::string bridge_availability_in(std::string_view payload);

/// The setting that the entity kActiveSource shows, or null if the device lacks that entity.
const catalog::Setting* active_source_of(const Device& device);

bool has_entity(const Device& device, const catalog::Setting& setting);
/// "number.cinema_volume".
std::string entity_id(const Device& device, const catalog::Setting& setting);
std::string entity_id(const Device& device, std::string_view platform, std::string_view key);

/// The device's discovery message. Home Assistant removes an entity only if it is once listed with nothing
/// but its platform, as those in `removed` are.
std::string config_payload(const Device& device, const Topics& topics, const Platforms& removed = {});

/// A file for Home Assistant: its head, and then an entry for each display.
struct File {
  std::string name;
  std::string head;
  std::string (*entry)(const Device&);
};

/// A package with a media player for each display.
File package_file();
/// A dashboard with a view for each display.
File dashboard_file();

}  // namespace dell2mqtt::discovery
