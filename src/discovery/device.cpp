#include "dell2mqtt/discovery/device.hpp"

#include <array>
#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"

namespace dell2mqtt::discovery {
namespace {

using catalog::Kind;
using catalog::Setting;

struct Entity {
  std::string_view key;
  std::string platform;
  const Setting* setting;  ///< The one that it shows, if any.
  Json (*describe)(const Device&, const Entity&, const Topics&);
};

std::string platform_of(const Setting& setting) {
  return setting.kind == Kind::Flag ? "binary_sensor" : catalog::to_string(setting.kind);
}

void add_if_known(Json& object, const char* key, const std::string& text) {
  if (!text.empty()) object[key] = text;
}

Json common_fields(const Device& device, const Entity& entity, const std::string& name) {
  auto json = Json::object();
  json.get_ref<Json::object_t&>().reserve(16);
  json["platform"] = entity.platform;
  json["name"] = name;
  json["unique_id"] = fmt::format("dell2mqtt_{}_{}", device.id, entity.key);
  // Home Assistant takes the first from 2025.10 on, and the second until 2026.3.
  const auto id = entity_id(device, entity.platform, entity.key);
  json["default_entity_id"] = id;
  json["object_id"] = id.substr(entity.platform.size() + 1);
  return json;
}

void add_range(Json& json, const Setting& setting, const std::string& state_topic) {
  const auto [min, max, step] = *setting.range;
  json["min"] = min;
  json["max"] = max;
  json["step"] = step;
  json["mode"] = "slider";
  if (setting.key != "volume") return;
  // A media player needs the volume as a share of its range, and can't work that out itself.
  json["json_attributes_topic"] = state_topic;
  json["json_attributes_template"] =
      fmt::format("{{{{ {{'level': (value | float - {}) / {} if value != 'None' else none}} | to_json }}}}",
                  min, max - min);
}

Json component(const Device& device, const Entity& entity, const Topics& topics) {
  const auto& setting = *entity.setting;
  auto json = common_fields(device, entity, setting.name);
  if (setting.has_state()) json["state_topic"] = topics.display(device.id, setting.key);
  if (setting.writable()) {
    json["command_topic"] = topics.command(device.id, setting.key);
    json["qos"] = 1;
  }
  if (setting.kind == Kind::Number) add_range(json, setting, topics.display(device.id, setting.key));
  if (setting.no_signal) {
    json["json_attributes_topic"] = topics.display(device.id, "signal");
    json["json_attributes_template"] = "{{ {'signal': {'ON': true, 'OFF': false}.get(value)} | to_json }}";
  }
  const bool is_enum = setting.kind == Kind::Sensor && !setting.options.empty();
  if (setting.kind == Kind::Select || is_enum) json["options"] = device.unit->labels(setting);
  add_if_known(json, "device_class", is_enum ? "enum" : setting.device_class);
  add_if_known(json, "state_class", setting.state_class);
  add_if_known(json, "unit_of_measurement", setting.unit);
  if (setting.kind == Kind::Sensor && !setting.unit.empty()) json["suggested_display_precision"] = 0;
  add_if_known(json, "icon", setting.icon);
  if (setting.category != catalog::Category::Primary) {
    json["entity_category"] = catalog::to_string(setting.category);
  }
  if (!setting.enabled) json["enabled_by_default"] = false;
  return json;
}

Json last_error(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Last error");
  json["state_topic"] = topics.display(device.id, kLastError);
  json["value_template"] = "{{ 'No error' if value == 'None' else value }}";
  json["icon"] = "mdi:alert-circle-outline";
  json["entity_category"] = "diagnostic";
  return json;
}

/// This sensor says why the other entities are unavailable, so it is available whenever the bridge is.
Json connection(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Connection");
  json["state_topic"] = topics.display(device.id, kConnection);
  json["availability"] = {{{"topic", topics.bridge("availability")}}};
  json["icon"] = "mdi:serial-port";
  json["entity_category"] = "diagnostic";
  return json;
}

/// The brightness that dims a backlight, if the device has one. A projector's only shifts the black level.
const Setting* backlight_brightness(const Device& device) {
  const auto& model = *device.unit->model;
  const auto* brightness = model.find("brightness");
  const bool is_dimmer = brightness && brightness->kind == Kind::Number && brightness->range->min == 0 &&
                         has_entity(device, *brightness) && has_entity(device, model.power());
  return is_dimmer && model.family == catalog::Family::Monitor && !model.find(kBacklight) ? brightness
                                                                                          : nullptr;
}

Json backlight(const Device& device, const Entity& entity, const Topics& topics) {
  const auto& brightness = *entity.setting;
  const auto& power = device.unit->model->power();
  auto json = common_fields(device, entity, "Backlight");
  json["state_topic"] = topics.display(device.id, power.key);
  json["command_topic"] = topics.command(device.id, power.key);
  json["brightness_state_topic"] = topics.display(device.id, brightness.key);
  json["brightness_command_topic"] = topics.command(device.id, brightness.key);
  json["brightness_scale"] = brightness.range->max;
  // A light passes over a brightness of 0, and fails on one that is no number.
  json["brightness_value_template"] = "{{ [value | int, 1] | max if value | is_number else '' }}";
  json["qos"] = 1;
  json["icon"] = "mdi:brightness-6";
  json["enabled_by_default"] = false;
  return json;
}

/// In the order of the discovery message.
std::vector<Entity> entities_of(const Device& device) {
  const auto& model = *device.unit->model;
  std::vector<Entity> entities;
  for (const auto& setting : model.settings) {
    if (has_entity(device, setting))
      entities.push_back({setting.key, platform_of(setting), &setting, component});
  }
  entities.push_back({kLastError, "sensor", nullptr, last_error});
  if (has_connection_topic(model)) entities.push_back({kConnection, "sensor", nullptr, connection});
  if (const auto* brightness = backlight_brightness(device))
    entities.push_back({kBacklight, "light", brightness, backlight});
  return entities;
}

}  // namespace

Platforms platforms_of(const Device& device) {
  Platforms platforms;
  for (const auto& entity : entities_of(device)) platforms.emplace(entity.key, entity.platform);
  return platforms;
}

Platforms platforms_in(std::string_view payload) {
  // A platform that Home Assistant doesn't know would get the whole device rejected.
  static const std::set<std::string> known{"switch", "number",        "select", "button",
                                           "sensor", "binary_sensor", "light"};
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

bool has_entity(const Device& device, const Setting& setting) {
  return setting.kind != Kind::Secret && device.unit->allows(setting);
}

std::string entity_id(const Device& device, const Setting& setting) {
  return entity_id(device, platform_of(setting), setting.key);
}

std::string entity_id(const Device& device, std::string_view platform, std::string_view key) {
  return fmt::format("{}.{}", platform, slug(fmt::format("{}_{}", device.id, key)));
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
