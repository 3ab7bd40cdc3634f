// Which entities a display has in Home Assistant, and the fields of each.

#include "discovery/entities.hpp"

#include <algorithm>
#include <cctype>

#include <boost/crc.hpp>
#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::discovery {
namespace {

using catalog::Kind;
using catalog::Setting;

std::string platform_of(const Setting& setting) {
  return setting.kind == Kind::Flag ? "binary_sensor" : catalog::to_string(setting.kind);
}

/// A name in lower case, with "_" between its words. Letters beyond ASCII stay if `keeps_letters`.
std::string words_in(const std::string& name, bool keeps_letters) {
  auto words = lower(name);
  const auto is_gap = [&](unsigned char c) { return c < 0x80 ? !std::isalnum(c) : !keeps_letters; };
  std::ranges::replace_if(words, is_gap, '_');
  return slug(words);
}

Json common_fields(const Device& device, const Entity& entity, const std::string& name) {
  auto json = Json::object();
  json.get_ref<Json::object_t&>().reserve(16);
  json["platform"] = entity.platform;
  json["name"] = name;
  json["unique_id"] = fmt::format("dell2mqtt_{}_{}", device.id, entity.key);
  // Home Assistant spells a scene's other letters in ASCII itself.
  const auto id =
      entity_id(device, entity.platform, entity.scene.empty() ? entity.key : words_in(entity.scene, true));
  // It takes the first from 2025.10 on, and the second until 2026.3.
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

/// A select logs an error for a value that isn't among its options, and a hidden source gets there only with
/// the next discovery message. Until then it passes over that value. JSON's quotes also serve in a template.
void ignore_unlisted(Json& json, const catalog::Unit& unit, const Setting& setting) {
  auto unlisted = Json::array();
  for (const auto& option : setting.options) {
    if (unit.hides(setting, option.label) && !unit.lists(setting, option))
      unlisted.push_back(catalog::to_text(unit.shown(setting, option.label)));
  }
  if (!unlisted.empty())
    json["value_template"] = fmt::format("{{{{ '' if value in {} else value }}}}", dump(unlisted));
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
  ignore_unlisted(json, *device.unit, setting);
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

/// Overrides the device's availability, so that the entity stays while only the display is offline.
void depend_on_bridge_alone(Json& json, const Topics& topics) {
  json["availability"] = {{{"topic", topics.bridge("availability")}}};
}

/// Sends a JSON object. Any user may call this, whereas 2026.12 keeps mqtt.publish for administrators.
Json sender(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Set");
  json["command_topic"] = topics.display(device.id, kSet);
  json["qos"] = 1;
  depend_on_bridge_alone(json, topics);
  // This tells the blueprints where to listen. An attribute needs a retained message, and any will do.
  json["json_attributes_topic"] = topics.bridge("availability");
  json["json_attributes_template"] =
      fmt::format("{{{{ {} | to_json }}}}", dump({{"result_topic", topics.display(device.id, kResult)}}));
  json["icon"] = "mdi:send";
  json["entity_category"] = "config";
  return json;
}

Json result(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Result");
  json["state_topic"] = topics.display(device.id, kResult);
  json["event_types"] = {"ok", "error", "superseded"};
  json["value_template"] =
      "{{ {'event_type': value_json.status, 'code': value_json.get('code'), "
      "'message': value_json.get('error'), 'transaction': value_json.get('transaction')} | to_json }}";
  depend_on_bridge_alone(json, topics);
  json["icon"] = "mdi:message-reply-outline";
  json["entity_category"] = "diagnostic";
  return json;
}

/// A media player would take a select's "unavailable" and "unknown" for sources. An attribute is then empty.
Json active_source(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Active source");
  json["state_topic"] = topics.display(device.id, entity.setting->key);
  json["json_attributes_topic"] = topics.display(device.id, entity.setting->key);
  json["json_attributes_template"] = "{{ {'source': none if value == 'None' else value} | to_json }}";
  json["icon"] = "mdi:import";
  json["entity_category"] = "diagnostic";
  return json;
}

Json present_scene(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Scene");
  json["state_topic"] = topics.display(device.id, catalog::kScene);
  json["value_template"] = "{{ 'No scene' if value == 'None' else value }}";
  json["icon"] = "mdi:palette-outline";
  return json;
}

/// "scene_film_night". A checksum keeps it apart from others where the words alone might not.
std::string scene_key(const catalog::Model& model, const std::string& name) {
  auto key = slug("scene_" + words_in(name, false));
  const auto folded = fold(name);
  if (folded == fold(words_in(name, false)) && !model.find(key)) return key;
  boost::crc_32_type checksum;
  checksum.process_bytes(folded.data(), folded.size());
  return fmt::format("{}_{:08x}", key, checksum.checksum());
}

Json saved_scene(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, entity.scene);
  json["command_topic"] = topics.command(device.id, catalog::kScene);
  json["payload_on"] = entity.scene;
  json["qos"] = 1;
  return json;
}

/// This sensor says why the other entities are unavailable, so it is available whenever the bridge is.
Json connection(const Device& device, const Entity& entity, const Topics& topics) {
  auto json = common_fields(device, entity, "Connection");
  json["state_topic"] = topics.display(device.id, kConnection);
  depend_on_bridge_alone(json, topics);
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

}  // namespace

void add_if_known(Json& object, const char* key, const std::string& text) {
  if (!text.empty()) object[key] = text;
}

std::vector<Entity> entities_of(const Device& device) {
  const auto& model = *device.unit->model;
  std::vector<Entity> entities;
  for (const auto& setting : model.settings) {
    if (has_entity(device, setting))
      entities.push_back({setting.key, platform_of(setting), &setting, component});
  }
  const auto add = [&](std::string_view key, const char* platform, auto describe,
                       const Setting* shown = nullptr) {
    entities.push_back({std::string(key), platform, shown, describe});
  };
  add(kLastError, "sensor", last_error);
  add(kResult, "event", result);
  add(kSet, "notify", sender);
  if (has_connection_topic(model)) add(kConnection, "sensor", connection);
  if (const auto* brightness = backlight_brightness(device)) add(kBacklight, "light", backlight, brightness);
  if (const auto* source = active_source_of(device)) add(kActiveSource, "sensor", active_source, source);
  if (!device.unit->scenes.empty()) add(catalog::kScene, "sensor", present_scene);
  for (const auto& scene : device.unit->scenes)
    entities.push_back({scene_key(model, scene.name), "scene", nullptr, saved_scene, scene.name});
  return entities;
}

const Setting* active_source_of(const Device& device) {
  const auto& model = *device.unit->model;
  const auto* source = model.find("source");
  return source && source->kind == Kind::Select && !model.find(kActiveSource) ? source : nullptr;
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

}  // namespace dell2mqtt::discovery
