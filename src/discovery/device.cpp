#include "dell2mqtt/discovery/device.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"

namespace dell2mqtt::discovery {
namespace {

using catalog::Kind;
using catalog::Setting;

std::string platform_of(const Setting& setting) {
  return setting.kind == Kind::Flag ? "binary_sensor" : catalog::to_string(setting.kind);
}

void add_if_known(Json& object, const char* key, const std::string& text) {
  if (!text.empty()) object[key] = text;
}

Json entity(const Device& device, const std::string& platform, std::string_view key,
            const std::string& name) {
  auto json = Json::object();
  json.get_ref<Json::object_t&>().reserve(16);
  json["platform"] = platform;
  json["name"] = name;
  json["unique_id"] = fmt::format("dell2mqtt_{}_{}", device.id, key);
  // Home Assistant takes the first from 2025.10 on, and the second until 2026.3.
  const auto id = entity_id(device, platform, key);
  json["default_entity_id"] = id;
  json["object_id"] = id.substr(platform.size() + 1);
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

Json component(const Device& device, const Setting& setting, const Topics& topics) {
  auto json = entity(device, platform_of(setting), setting.key, setting.name);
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

Json last_error(const Device& device, const Topics& topics) {
  auto json = entity(device, "sensor", kLastError, "Last error");
  json["state_topic"] = topics.display(device.id, kLastError);
  json["value_template"] = "{{ 'No error' if value == 'None' else value }}";
  json["icon"] = "mdi:alert-circle-outline";
  json["entity_category"] = "diagnostic";
  return json;
}

}  // namespace

bool has_entity(const Device& device, const Setting& setting) {
  return setting.kind != Kind::Secret && device.unit->allows(setting);
}

std::string entity_id(const Device& device, const Setting& setting) {
  return entity_id(device, platform_of(setting), setting.key);
}

std::string entity_id(const Device& device, std::string_view platform, std::string_view key) {
  return fmt::format("{}.{}", platform, slug(fmt::format("{}_{}", device.id, key)));
}

std::string config_payload(const Device& device, const Topics& topics) {
  const auto& model = *device.unit->model;
  Json about{{"identifiers", {"dell2mqtt_" + device.id}},
             {"name", device.name},
             {"manufacturer", "Dell"},
             {"model", model.name}};
  add_if_known(about, "serial_number", device.serial_number);
  add_if_known(about, "sw_version", device.firmware);
  add_if_known(about, "suggested_area", device.area);

  Json::object_t components;
  components.reserve(model.settings.size() + 1);
  for (const auto& setting : model.settings) {
    if (has_entity(device, setting)) components.emplace_back(setting.key, component(device, setting, topics));
  }
  components.emplace_back(kLastError, last_error(device, topics));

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
