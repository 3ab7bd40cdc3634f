#include <algorithm>
#include <array>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/discovery/device.hpp"
#include "dell2mqtt/discovery/yaml_writer.hpp"

namespace dell2mqtt::discovery {
namespace {

using catalog::Section;
using catalog::Setting;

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
bool leads(const Setting& setting) {
  return setting.role == catalog::Role::Preset || !setting.state_class.empty();
}

Json rows(const Device& device, Section section) {
  auto rows = Json::array();
  for (const bool leading : {true, false}) {
    for (const auto& setting : device.unit->model->settings) {
      if (setting.section != section || leads(setting) != leading || !is_shown(device, &setting)) continue;
      rows.push_back({{"entity", entity_id(device, setting)}, {"name", setting.name}});
    }
  }
  return rows;
}

Json list_card(const Json& rows) {
  if (rows.empty()) return {};
  return {{"type", "entities"}, {"show_header_toggle", false}, {"state_color", true}, {"entities", rows}};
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
    const Json press{{"action", "perform-action"},
                     {"perform_action", "button.press"},
                     {"target", {{"entity_id", entity}}}};
    buttons.push_back({{"type", "button"},
                       {"entity", entity},
                       {"name", label},
                       {"icon_height", "32px"},
                       {"tap_action", press}});
  }
  return {{"type", "grid"}, {"columns", 3}, {"square", false}, {"cards", buttons}};
}

Json view(const Device& device) {
  auto health = rows(device, Section::Health);
  health.insert(health.begin(),
                Json{{"entity", entity_id(device, "sensor", kLastError)}, {"name", "Last error"}});
  if (has_connection_topic(*device.unit->model)) {
    health.insert(health.begin(),
                  Json{{"entity", entity_id(device, "sensor", kConnection)}, {"name", "Connection"}});
  }

  // Two cards share a column where both are short.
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
  add_column({{"Controls", list(Section::Everyday)},
              {"Remote control", pad_card(device)},
              {"Sound", list(Section::Sound)}});
  add_column({{"Picture", list(Section::Picture)}, {"Size and position", list(Section::Geometry)}});
  add_column({{"Picture in picture", list(Section::Windows)}, {"Health", list_card(health)}});

  // Home Assistant takes a path of digits alone for a view's number.
  return {{"title", device.name},
          {"path", "dell-" + slug(device.id)},
          {"type", "sections"},
          {"max_columns", 3},
          {"sections", columns}};
}

}  // namespace

File dashboard_file() {
  return {"dashboard.yaml",
          "# Written by \"dell2mqtt homeassistant\": a view for each display, from built-in cards.\n"
          "# Add a dashboard in Home Assistant, open its raw configuration editor, and paste this.\n"
          "title: Displays\n"
          "views:\n",
          [](const Device& device) { return to_yaml_entry(view(device)); }};
}

}  // namespace dell2mqtt::discovery
