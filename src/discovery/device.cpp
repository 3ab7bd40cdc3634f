#include "dell2mqtt/discovery/device.hpp"

#include <array>
#include <set>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/version.hpp"
#include "discovery/entities.hpp"

namespace dell2mqtt::discovery {

Platforms platforms_of(const Device& device) {
  Platforms platforms;
  for (const auto& entity : entities_of(device)) platforms.emplace(entity.key, entity.platform);
  return platforms;
}

Platforms platforms_in(std::string_view payload) {
  // A platform that Home Assistant doesn't know would get the whole device rejected.
  static const std::set<std::string> known{"switch",        "number", "select", "button", "sensor",
                                           "binary_sensor", "light",  "event",  "notify", "scene"};
  Platforms platforms;
  std::array<std::string, 4> keys;  // By depth: "components", the entity's key, and its field.
  const auto visit = [&](int depth, SortedJson::parse_event_t event, SortedJson& value) {
    if (depth >= std::ssize(keys) || !value.is_string()) return depth < std::ssize(keys);
    const auto& text = value.get_ref<const std::string&>();
    if (event == SortedJson::parse_event_t::key) {
      keys.at(depth) = text;
      return true;
    }
    if (depth == 3 && keys[1] == "components" && keys[3] == "platform" && known.contains(text) &&
        catalog::is_key(keys[2])) {
      platforms[keys[2]] = text;
    }
    return false;
  };
  return SortedJson::parse(payload, visit, false).is_discarded() ? Platforms() : platforms;
}

std::string bridge_availability_in(std::string_view payload) {
  constexpr std::string_view kStart = R"("availability":[{"topic":")";
  const auto start = payload.find(kStart);
  if (start == std::string_view::npos) return {};
  payload.remove_prefix(start + kStart.size());
  return std::string(payload.substr(0, payload.find('"')));
}

std::string config_payload(const Device& device, const Topics& topics, const Platforms& removed) {
  const auto& model = *device.unit->model;
  Json about{{"identifiers", {"dell2mqtt_" + device.id}},
             {"name", device.name},
             {"manufacturer", "Dell"},
             {"model", model.name}};
  add_if_known(about, "serial_number", device.serial_number);
  add_if_known(about, "sw_version", device.firmware);
  add_if_known(about, "suggested_area", device.area);
  add_if_known(about, "configuration_url", device.page_url);

  const auto entities = entities_of(device);
  Json::object_t components;
  components.reserve(entities.size() + removed.size());
  for (const auto& entity : entities)
    components.emplace_back(entity.key, entity.describe(device, entity, topics));
  for (const auto& [key, platform] : removed) components[key] = {{"platform", platform}};

  Json payload{
      {"device", std::move(about)},
      {"origin", {{"name", "dell2mqtt"}, {"sw_version", version()}}},
      {"availability",
       {{{"topic", topics.bridge("availability")}}, {{"topic", topics.display(device.id, "availability")}}}},
      {"availability_mode", "all"},
  };
  payload["components"] = std::move(components);
  return dump(payload);
}

}  // namespace dell2mqtt::discovery
