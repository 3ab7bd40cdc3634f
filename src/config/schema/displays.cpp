#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <fmt/format.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

constexpr std::array kBauds{300U, 600U, 1200U, 2400U, 4800U, 9600U, 19200U, 38400U, 57600U, 115200U, 230400U};

constexpr std::size_t kMostDisplays = 10'000;

/// The same for two names of one port.
std::string identity_of(const link::Address& port) {
  if (port.scheme != link::Address::Scheme::Serial) return link::network_identity(port);
  std::error_code error;
  const auto target = std::filesystem::weakly_canonical(port.location, error);
  return error ? port.location : target.string();
}

Display read_display(const Node& node, const Config& config, const Environment& environment) {
  if (node.key == "model" && node.type == Node::Type::Scalar) {
    node.fail("a display needs a line with its id, such as \"cinema:\", above its model and port");
  }
  Display display{.id = node.key, .catalog = config.catalog};
  read_keys(node, environment, display);
  // After the keys, since an id that is made from --model is wrong only because the model is.
  read_topic_id(node, display.id);
  display.port_identity = identity_of(display.port);
  return display;
}

/// "den" with pip_source and "den_pip" with source would share an id in Home Assistant.
void check_entity_ids(const Node& node, const Display& display,
                      const std::map<std::string, const Display*>& by_slug) {
  const auto name = slug(display.id);
  for (auto cut = name.find('_'); cut != std::string::npos; cut = name.find('_', cut + 1)) {
    const auto shorter = by_slug.find(name.substr(0, cut));
    if (shorter == by_slug.end()) continue;
    for (const auto& setting : display.unit.model->settings) {
      const auto* twin = shorter->second->unit.model->find(name.substr(cut + 1) + '_' + setting.key);
      if (!twin || twin->kind != setting.kind) continue;
      node.fail(fmt::format(R"("{}" and "{}" would both have the entity {}_{}; rename one)", display.id,
                            shorter->second->id, name, setting.key));
    }
  }
}

/// An ESPHome address with no port_name means the device's only port, so it conflicts with any named one.
void check_only_port(const Node& node, const Display& display,
                     const std::map<std::string, const Display*>& by_port) {
  const auto other = by_port.find(link::only_port_identity(display.port));
  if (display.port.port_name.empty() || other == by_port.end() || other->second == &display) return;
  node.require("port").fail(fmt::format(
      R"("{0}" is on the same port as "{1}"; if the device has several, give "{1}" a port_name too)",
      display.id, other->second->id));
}

void check_conflicts(const Node& section, const std::vector<Display>& displays) {
  std::map<std::string, const Display*> by_slug;
  std::map<std::string, const Display*> by_port;
  for (std::size_t i = 0; i < displays.size(); ++i) {
    const auto& display = displays[i];
    const auto& node = section.children[i];
    if (const auto [other, is_new] = by_slug.emplace(slug(display.id), &display); !is_new) {
      node.fail(fmt::format(
          R"(the ids "{}" and "{}" differ only in - and _, which Home Assistant can't tell apart)",
          other->second->id, display.id));
    }
    if (const auto [other, is_new] = by_port.emplace(display.port_identity, &display); !is_new) {
      node.require("port").fail(
          fmt::format(R"("{}" is on the same port as "{}")", display.id, other->second->id));
    }
  }
  for (std::size_t i = 0; i < displays.size(); ++i) {
    check_entity_ids(section.children[i], displays[i], by_slug);
    check_only_port(section.children[i], displays[i], by_port);
    for (const auto& group : displays[i].groups) {
      const auto namesake = by_slug.find(slug(group));
      if (namesake == by_slug.end() || namesake->second->id != group) continue;
      section.children[i].require("groups").fail(
          fmt::format("the group \"{}\" is named like a display", group));
    }
  }
}

}  // namespace

const catalog::Model* read_model(const Entry& entry, const Display& display) {
  return read_at(entry.section.require("model"),
                 [&](const std::string& name) { return &display.catalog->get(name); });
}

link::Address read_port(const Entry& entry) {
  const auto& node = entry.section.require("port");
  auto port = read_at(node, link::parse_address);
  if (port.scheme == link::Address::Scheme::Serial) port.location = read_path(node, entry.environment);
  return port;
}

std::string read_name(const Entry& entry, const Display& display) {
  const auto name = entry.node ? read_label(*entry.node) : "";
  return name.empty() ? title_from(display.id) : name;
}

unsigned read_baud(const Entry& entry, const Display& display) {
  if (!entry.node) return display.unit.model->baud;
  const auto baud = static_cast<unsigned>(entry.node->integer(kBauds.front(), kBauds.back()));
  if (std::ranges::count(kBauds, baud) == 0) {
    entry.node->fail(fmt::format("baud takes one of {}", fmt::join(kBauds, ", ")));
  }
  return baud;
}

std::vector<std::string> read_groups(const Node& node) {
  std::vector<std::string> groups;
  for (const auto& item : read_list(&node)) {
    if (std::ranges::count(groups, item.text()) == 0) groups.push_back(read_topic_id(item, item.text()));
  }
  return groups;
}

std::set<std::string> read_allow(const Entry& entry, const Display& display) {
  // The usual three are taken for any model, so that one list can serve a whole site.
  std::vector<std::string> guarded{"factory_reset", "change_password", "raw"};
  for (const auto& setting : display.unit.model->settings) {
    if (setting.guarded) guarded.push_back(setting.key);
  }
  std::set<std::string> allow;
  for (const auto& item : read_list(entry.node)) {
    if (std::ranges::count(guarded, item.text()) == 0) {
      item.fail(fmt::format(R"(allow doesn't take "{}"; did you mean "{}"?)", printable(item.text()),
                            nearest(item.text(), guarded)));
    }
    allow.insert(item.text());
  }
  return allow;
}

bool read_silent_standby(const Entry& entry, const Display& display) {
  return entry.node ? entry.node->boolean() : display.unit.model->silent_standby;
}

std::string read_serial_number(const Entry& entry, const Display& display) {
  if (!entry.node) return {};
  auto number = read_label(*entry.node);
  const auto& model = *display.unit.model;
  const auto* setting = model.find(catalog::kSerialNumber);
  if (!number.empty() && (!setting || !setting->read)) {
    entry.node->fail(fmt::format(
        "the {} gives no serial number; name its port under /dev/serial/by-id instead", model.name));
  }
  return number;
}

std::vector<Display> read_displays(const Entry& entry, const Config& config) {
  if (!entry.node) return {};
  const auto& section = *entry.node;
  if (section.entries().size() > kMostDisplays) {
    section.fail(
        fmt::format("there are {} displays, and the limit is {}", section.entries().size(), kMostDisplays));
  }
  std::vector<Display> displays;
  displays.reserve(section.entries().size());
  for (const auto& node : section.entries())
    displays.push_back(read_display(node, config, entry.environment));
  check_conflicts(section, displays);
  return displays;
}

}  // namespace dell2mqtt::config
