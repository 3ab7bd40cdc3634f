#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/discovery/device.hpp"
#include "dell2mqtt/discovery/yaml_writer.hpp"

namespace dell2mqtt::discovery {
namespace {

Json action(const std::string& name, const std::string& entity, const Json& data = {}) {
  Json json{{"action", name}, {"target", {{"entity_id", entity}}}};
  if (!data.is_null()) json["data"] = data;
  return json;
}

/// The setting, if the display has it as that kind of entity and it starts enabled.
const catalog::Setting* control(const Device& device, std::string_view key, catalog::Kind kind) {
  const auto* setting = device.unit->model->find(key);
  return setting && setting->kind == kind && setting->enabled && has_entity(device, *setting) ? setting
                                                                                              : nullptr;
}

Json media_player(const Device& device) {
  const auto power = entity_id(device, device.unit->model->power());
  auto attributes = Json::object();
  Json commands{{"turn_on", action("switch.turn_on", power)}, {"turn_off", action("switch.turn_off", power)}};

  if (const auto* source = control(device, "source", catalog::Kind::Select)) {
    const auto entity = entity_id(device, *source);
    attributes["source"] = entity;
    attributes["source_list"] = entity + "|options";
    commands["select_source"] = action("select.select_option", entity, {{"option", "{{ source }}"}});
  }
  if (const auto* volume = control(device, "volume", catalog::Kind::Number)) {
    const auto entity = entity_id(device, *volume);
    const auto [min, max, step] = *volume->range;
    const auto set_to = [&](const std::string& value) {
      return action("number.set_value", entity, {{"value", "{{ " + value + " }}"}});
    };
    attributes["volume_level"] = entity + "|level";
    commands["volume_set"] = set_to(fmt::format("({} + volume_level * {}) | round(0) | int", min, max - min));
    commands["volume_up"] = set_to(fmt::format("[states('{}') | int + {}, {}] | min", entity, step, max));
    commands["volume_down"] = set_to(fmt::format("[states('{}') | int - {}, {}] | max", entity, step, min));
  }
  // A model that can't say its volume still has its remote's keys.
  for (const auto* key : {"volume_up", "volume_down"}) {
    const auto* button = control(device, key, catalog::Kind::Button);
    if (button && !commands.contains(key)) commands[key] = action("button.press", entity_id(device, *button));
  }
  if (const auto* mute = control(device, "mute", catalog::Kind::Switch)) {
    attributes["is_volume_muted"] = entity_id(device, *mute);
    commands["volume_mute"] =
        action("switch.turn_{{ 'on' if is_volume_muted else 'off' }}", entity_id(device, *mute));
  }
  return {{"platform", "universal"},
          {"name", device.name},
          {"unique_id", "dell2mqtt_" + device.id + "_media_player"},
          {"device_class", "tv"},
          // As an attribute, the state would be "off" if the switch were given another id.
          {"state_template", fmt::format("{{{{ states('{}') }}}}", power)},
          {"attributes", attributes},
          {"commands", commands}};
}

}  // namespace

File package_file() {
  return {"package.yaml",
          "# Written by \"dell2mqtt homeassistant\": a media player for each display.\n"
          "# Put it beside configuration.yaml, add these lines there, and restart Home Assistant:\n"
          "#   homeassistant:\n"
          "#     packages:\n"
          "#       dell2mqtt: !include package.yaml\n"
          "media_player:\n",
          [](const Device& device) { return to_yaml_entry(media_player(device)); }};
}

}  // namespace dell2mqtt::discovery
