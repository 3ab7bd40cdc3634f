// The YAML files that a user adds to Home Assistant: a package of media players, and a dashboard.

#include <algorithm>
#include <array>
#include <cctype>
#include <string>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <yaml-cpp/emitter.h>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::discovery {
namespace {

using catalog::Section;
using catalog::Setting;

/// yaml-cpp would leave "yes", "1.5" and "12:30" bare, which Home Assistant reads as other things than text.
bool is_safe_bare(const std::string& text) {
  const auto word = lower(text);
  return !word.empty() && std::isalpha(static_cast<unsigned char>(word[0])) && !parse_bool(word) &&
         word != "null" &&
         word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_.-: ") == std::string::npos;
}

void write(YAML::Emitter& out, const Json& json) {
  if (json.is_object()) {
    out << YAML::BeginMap;
    for (const auto& [key, value] : json.get_ref<const Json::object_t&>()) write(out << key, value);
    out << YAML::EndMap;
  } else if (json.is_array()) {
    out << YAML::BeginSeq;
    for (const auto& item : json) write(out, item);
    out << YAML::EndSeq;
  } else if (json.is_string()) {
    const auto& text = json.get_ref<const std::string&>();
    out << (is_safe_bare(text) ? YAML::Auto : YAML::DoubleQuoted) << text;
  } else {
    out << dump(json);
  }
}

/// One entry of a list that stands under a top-level key. Text stays text, whatever it looks like.
std::string to_yaml_entry(const Json& entry) {
  YAML::Emitter out;
  write(out, entry);
  return "  - " + join(split(out.c_str(), '\n'), "\n    ") + '\n';
}

Json action(const std::string& name, const std::string& entity, const Json& data = {}) {
  Json json{{"action", name}, {"target", {{"entity_id", entity}}}};
  if (!data.is_null()) json["data"] = data;
  return json;
}

/// The data that makes the entity kSet send these values.
Json message(const Json& values) { return {{"message", dump(values)}}; }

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
    attributes["source"] =
        active_source_of(device) ? entity_id(device, "sensor", kActiveSource) + "|source" : entity;
    attributes["source_list"] = entity + "|options";
    commands["select_source"] = action("select.select_option", entity, {{"option", "{{ source }}"}});
  }
  if (const auto* volume = control(device, "volume", catalog::Kind::Number)) {
    const auto entity = entity_id(device, *volume);
    const auto [min, max, step] = *volume->range;
    attributes["volume_level"] = entity + "|level";
    commands["volume_set"] = action(
        "number.set_value", entity,
        {{"value", fmt::format("{{{{ ({} + volume_level * {}) | round(0) | int }}}}", min, max - min)}});
    // The bridge counts the steps, since Home Assistant's last value is out of date after the first.
    for (const std::string way : {"up", "down"}) {
      commands["volume_" + way] =
          action("notify.send_message", entity_id(device, "notify", kSet), message({{"volume", way}}));
    }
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

struct Key {
  const char* key;
  const char* label;
};

/// A remote control, row by row.
constexpr std::array<Key, 9> kPad{{{"menu", "Menu"},
                                   {"up", "Up"},
                                   {"resync", "Auto adjust"},
                                   {"left", "Left"},
                                   {"enter", "Enter"},
                                   {"right", "Right"},
                                   {"volume_down", "Quieter"},
                                   {"down", "Down"},
                                   {"volume_up", "Louder"}}};

bool is_shown(const Device& device, const Setting* setting) {
  return setting && setting->enabled && has_entity(device, *setting);
}

/// A preset comes before the settings that it changes, and hours of use before other readings.
bool comes_first(const Setting& setting) {
  return setting.role == catalog::Role::Preset || !setting.state_class.empty();
}

Json rows(const Device& device, Section section) {
  auto rows = Json::array();
  for (const bool leading : {true, false}) {
    for (const auto& setting : device.unit->model->settings) {
      if (setting.section != section || comes_first(setting) != leading || !is_shown(device, &setting))
        continue;
      rows.push_back({{"entity", entity_id(device, setting)}, {"name", setting.name}});
    }
  }
  return rows;
}

Json list_card(const Json& rows) {
  if (rows.empty()) return {};
  return {{"type", "entities"}, {"show_header_toggle", false}, {"state_color", true}, {"entities", rows}};
}

/// What a tap on a card does. A dashboard writes an action otherwise than a script does.
Json tap_action(const std::string& name, const std::string& entity, const Json& data = {}) {
  Json json{{"action", "perform-action"}, {"perform_action", name}, {"target", {{"entity_id", entity}}}};
  if (!data.is_null()) json["data"] = data;
  return json;
}

Json pad_card(const Device& device) {
  const auto& model = *device.unit->model;
  if (!is_shown(device, model.find("menu"))) return {};
  auto buttons = Json::array();
  for (const auto& [key, label] : kPad) {
    const auto* setting = model.find(key);
    if (!is_shown(device, setting) || setting->kind != catalog::Kind::Button) {
      // A blank keeps the arrows in their places.
      buttons.push_back({{"type", "button"}, {"show_icon", false}, {"tap_action", {{"action", "none"}}}});
      continue;
    }
    const auto entity = entity_id(device, *setting);
    buttons.push_back({{"type", "button"},
                       {"entity", entity},
                       {"name", label},
                       {"icon_height", "32px"},
                       {"tap_action", tap_action("button.press", entity)}});
  }
  return {{"type", "grid"}, {"columns", 3}, {"square", false}, {"cards", buttons}};
}

/// Only Home Assistant knows the id of a scene whose name isn't ASCII, so the buttons send the names.
Json scenes_card(const Device& device) {
  if (device.unit->scenes.empty()) return {};
  auto rows =
      Json::array({{{"entity", entity_id(device, "sensor", catalog::kScene)}, {"name", "Present scene"}}});
  for (const auto& scene : device.unit->scenes) {
    const auto recall = tap_action("notify.send_message", entity_id(device, "notify", kSet),
                                   message({{std::string(catalog::kScene), scene.name}}));
    rows.push_back({{"type", "button"},
                    {"name", scene.name},
                    {"icon", "mdi:palette"},
                    {"action_name", "Activate"},
                    {"tap_action", recall}});
  }
  return list_card(rows);
}

Json view(const Device& device) {
  auto health = rows(device, Section::Health);
  health.insert(health.begin(),
                Json{{"entity", entity_id(device, "sensor", kLastError)}, {"name", "Last error"}});
  if (has_connection_topic(*device.unit->model)) {
    health.insert(health.begin(),
                  Json{{"entity", entity_id(device, "sensor", kConnection)}, {"name", "Connection"}});
  }

  // Short cards share a column.
  auto columns = Json::array();
  const auto add_column = [&](std::initializer_list<std::pair<const char*, Json>> titled_cards) {
    auto cards = Json::array();
    for (const auto& [title, card] : titled_cards) {
      if (card.is_null()) continue;
      cards.push_back({{"type", "heading"}, {"heading", title}});
      cards.push_back(card);
    }
    if (!cards.empty()) columns.push_back({{"type", "grid"}, {"cards", cards}});
  };
  const auto list = [&](Section section) { return list_card(rows(device, section)); };
  add_column({{"Scenes", scenes_card(device)},
              {"Controls", list(Section::Everyday)},
              {"Remote control", pad_card(device)}});
  add_column({{"Picture", list(Section::Picture)},
              {"Size and position", list(Section::Geometry)},
              {"Sound", list(Section::Sound)}});
  add_column({{"Picture in picture", list(Section::Windows)}, {"Health", list_card(health)}});

  // Home Assistant takes a path of digits alone for a view's number.
  return {{"title", device.name},
          {"path", "dell-" + slug(device.id)},
          {"type", "sections"},
          {"max_columns", 3},
          {"sections", columns}};
}

}  // namespace

File package_file() {
  return {
      "package.yaml",
      "# Written by \"dell2mqtt homeassistant\": a media player for each display.\n"
      "# Put it beside configuration.yaml, add these lines there, and restart Home Assistant:\n"
      "#   homeassistant:\n"
      "#     packages:\n"
      "#       dell2mqtt: !include package.yaml\n"
      "#\n"
      "# To control a player by voice, open its settings under Settings > Devices & services > Entities:\n"
      "# - Choose its Area. Without one, \"mute\" from a voice device in that room finds no player.\n"
      "# - Under Voice assistants, expose it, and add an alias that is easy to say, such as \"projector\".\n"
      "# - For a monitor's brightness, enable its Backlight entity, and expose that to the assistant.\n"
      "# Alexa takes only certain names for inputs, such as HDMI 1, Blu-ray, Game and TV. Give yours\n"
      "# such names under \"sources\" in dell2mqtt's configuration. The manual lists them all.\n"
      "media_player:\n",
      [](const Device& device) { return to_yaml_entry(media_player(device)); }};
}

File dashboard_file() {
  return {"dashboard.yaml",
          "# Written by \"dell2mqtt homeassistant\": a view for each display, from built-in cards.\n"
          "# Add a dashboard in Home Assistant, open its raw configuration editor, and paste this.\n"
          "title: Displays\n"
          "views:\n",
          [](const Device& device) { return to_yaml_entry(view(device)); }};
}

}  // namespace dell2mqtt::discovery
