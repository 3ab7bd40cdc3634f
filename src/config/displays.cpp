#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/sections.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

constexpr std::size_t kMostDisplays = 10'000;
constexpr std::array kBauds{300U, 600U, 1200U, 2400U, 4800U, 9600U, 19200U, 38400U, 57600U, 115200U, 230400U};

unsigned read_baud(const Node& node) {
  const auto baud = static_cast<unsigned>(node.integer(kBauds.front(), kBauds.back()));
  if (std::ranges::count(kBauds, baud) == 0) {
    node.fail(fmt::format("baud takes one of {}", fmt::join(kBauds, ", ")));
  }
  return baud;
}

Duration read_time(const Node* node, Duration standard, Duration longest) {
  const auto time = node ? node->duration() : standard;
  if (time < 10ms || time > longest) {
    node->fail(fmt::format("{} takes 0.01 to {} seconds", node->key, to_seconds(longest)));
  }
  return time;
}

std::string read_topic_id(const Node& node, const std::string& text) {
  if (text == "bridge") node.fail("\"bridge\" is taken by the bridge's own topics; choose another id");
  return read_id(node, text);
}

/// A list, or one text with commas.
std::vector<Node> read_list(const Node* node) {
  std::vector<Node> words;
  for (auto item : node ? node->items() : words) {
    for (const auto& word : split(item.text(), ',')) {
      item.scalar = trim(word);
      if (!item.scalar.empty()) words.push_back(item);
    }
  }
  return words;
}

void read_allow(const Node& node, catalog::Unit& unit) {
  // The usual three are taken for any model, so that one list can serve a whole site.
  std::vector<std::string> guarded{"factory_reset", "change_password", "raw"};
  for (const auto& setting : unit.model->settings) {
    if (setting.guarded) guarded.push_back(setting.key);
  }
  for (const auto& item : read_list(node.find("allow"))) {
    if (std::ranges::count(guarded, item.text()) == 0) {
      item.fail(fmt::format(R"(allow doesn't take "{}"; did you mean "{}"?)", printable(item.text()),
                            nearest(item.text(), guarded)));
    }
    unit.allow.insert(item.text());
  }
}

void read_sources(const Node& node, catalog::Unit& unit) {
  std::vector<std::string> labels;
  std::map<std::string, std::string> owners;  // Each name that a source answers to, folded.
  for (const auto& setting : unit.model->settings) {
    for (const auto& option : setting.options) {
      if (setting.role == catalog::Role::Source && owners.emplace(fold(option.label), option.label).second) {
        labels.push_back(option.label);
      }
    }
  }
  for (const auto& entry : node.entries()) {
    const auto label =
        std::ranges::find(labels, fold(entry.key), [](const std::string& text) { return fold(text); });
    if (label == labels.end()) {
      entry.fail(fmt::format(R"(the {} has no source "{}"; did you mean "{}"?)", unit.model->name,
                             printable(entry.key), nearest(entry.key, labels)));
    }
    if (entry.is_null()) entry.fail(*label + " needs its new name; put one such as null or #1 in quotes");
    const auto name = read_label(entry);
    const auto folded = fold(unquote(name));
    if (folded.empty() || folded == "none") {
      entry.fail(R"(a source can't be called "None" or nothing: that stands for unknown)");
    }
    if (const auto owner = owners.emplace(folded, *label).first; owner->second != *label) {
      entry.fail(fmt::format("\"{}\" is a name of the source {} already", name, owner->second));
    }
    if (!unit.source_names.emplace(*label, name).second) entry.fail(*label + " is given twice");
  }
}

std::string read_serial_number(const Node& node, const catalog::Model& model) {
  auto number = read_label(node);
  const auto* setting = model.find(catalog::kSerialNumber);
  if (!number.empty() && (!setting || !setting->read)) {
    node.fail(fmt::format("the {} gives no serial number; name its port under /dev/serial/by-id instead",
                          model.name));
  }
  return number;
}

Display read_display(const Node& node, const std::shared_ptr<catalog::Catalog>& catalog,
                     const Environment& environment) {
  node.allow_only({"model", "port", "name", "area", "baud", "groups", "allow", "sources", "timeout", "poll",
                   "silent_standby", "serial_number"});
  Display display;
  display.unit.model =
      at(node.require("model"), [&](const std::string& name) { return &catalog->get(name); });
  display.catalog = catalog;
  display.id = read_topic_id(node, node.key);
  display.port = at(node.require("port"), link::parse_address);
  if (display.port.scheme == link::Address::Scheme::Serial) {
    display.port.location = read_path(node.require("port"), environment);
  }

  if (const auto* name = node.find("name")) display.name = read_label(*name);
  if (display.name.empty()) display.name = title_from(display.id);
  if (const auto* area = node.find("area")) display.area = read_label(*area);
  const auto* baud = node.find("baud");
  display.baud = baud ? read_baud(*baud) : display.unit.model->baud;
  for (const auto& item : read_list(node.find("groups"))) {
    if (std::ranges::count(display.groups, item.text()) == 0) {
      display.groups.push_back(read_topic_id(item, item.text()));
    }
  }
  read_allow(node, display.unit);
  if (const auto* sources = node.find("sources")) read_sources(*sources, display.unit);
  const auto* silent = node.find("silent_standby");
  display.silent_standby = silent ? silent->boolean() : display.unit.model->silent_standby;
  if (const auto* number = node.find("serial_number")) {
    display.serial_number = read_serial_number(*number, *display.unit.model);
  }
  display.timeout = read_time(node.find("timeout"), display.timeout, 1min);
  if (const auto* poll = node.find("poll")) {
    poll->allow_only({"fast", "slow"});
    display.fast_poll = read_time(poll->find("fast"), display.fast_poll, 24h);
    display.slow_poll = read_time(poll->find("slow"), display.slow_poll, 24h);
  }
  return display;
}

/// The same for two names of one port.
std::string identity_of(const link::Address& port) {
  if (port.scheme != link::Address::Scheme::Serial) return fmt::format("{}:{}", port.location, port.port);
  std::error_code error;
  const auto target = std::filesystem::weakly_canonical(port.location, error);
  return error ? port.location : target.string();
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
    if (const auto [other, is_new] = by_port.emplace(identity_of(display.port), &display); !is_new) {
      node.require("port").fail(
          fmt::format(R"("{}" is on the same port as "{}")", display.id, other->second->id));
    }
  }
  for (std::size_t i = 0; i < displays.size(); ++i) {
    check_entity_ids(section.children[i], displays[i], by_slug);
    for (const auto& group : displays[i].groups) {
      const auto namesake = by_slug.find(slug(group));
      if (namesake == by_slug.end() || namesake->second->id != group) continue;
      section.children[i].require("groups").fail(
          fmt::format("the group \"{}\" is named like a display", group));
    }
  }
}

}  // namespace

std::vector<Display> read_displays(const Node& section, const std::shared_ptr<catalog::Catalog>& catalog,
                                   const Environment& environment) {
  if (section.entries().size() > kMostDisplays) {
    section.fail(
        fmt::format("there are {} displays, and the limit is {}", section.entries().size(), kMostDisplays));
  }
  std::vector<Display> displays;
  displays.reserve(section.entries().size());
  for (const auto& entry : section.entries()) {
    if (entry.key == "model" && entry.type == Node::Type::Scalar) {
      entry.fail("a display needs a line with its id, such as \"cinema:\", above its model and port");
    }
    displays.push_back(read_display(entry, catalog, environment));
  }
  check_together(section, displays);
  return displays;
}

}  // namespace dell2mqtt::config
