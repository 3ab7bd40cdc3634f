#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/readers.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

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

/// Of an ESPHome device, a port with no name is the same as any with one.
void check_only_port(const Node& node, const Display& display,
                     const std::map<std::string, const Display*>& by_port) {
  const auto other = by_port.find(link::only_port_identity(display.port));
  if (display.port.port_name.empty() || other == by_port.end() || other->second == &display) return;
  node.require("port").fail(fmt::format(
      R"("{0}" is on the same port as "{1}"; if the device has several, give "{1}" a port_name too)",
      display.id, other->second->id));
}

void check_together(const Node& section, const std::vector<Display>& displays) {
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
  check_together(section, displays);
  return displays;
}

}  // namespace dell2mqtt::config
