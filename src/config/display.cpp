#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/readers.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

constexpr std::array kBauds{300U, 600U, 1200U, 2400U, 4800U, 9600U, 19200U, 38400U, 57600U, 115200U, 230400U};

}  // namespace

const catalog::Model* read_model(const Entry& entry, const Display& display) {
  return at(entry.section.require("model"),
            [&](const std::string& name) { return &display.catalog->get(name); });
}

link::Address read_port(const Entry& entry) {
  const auto& node = entry.section.require("port");
  auto port = at(node, link::parse_address);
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

std::map<std::string, std::string> read_sources(const Entry& entry, const Display& display) {
  if (!entry.node) return {};
  const auto& model = *display.unit.model;
  std::vector<std::string> labels;
  std::map<std::string, std::string> owners;  // Each name that a source answers to, folded.
  for (const auto& setting : model.settings) {
    for (const auto& option : setting.options) {
      if (setting.role == catalog::Role::Source && owners.emplace(fold(option.label), option.label).second) {
        labels.push_back(option.label);
      }
    }
  }
  std::map<std::string, std::string> names;
  for (const auto& source : entry.node->entries()) {
    const auto label =
        std::ranges::find(labels, fold(source.key), [](const std::string& text) { return fold(text); });
    if (label == labels.end()) {
      source.fail(fmt::format(R"(the {} has no source "{}"; did you mean "{}"?)", model.name,
                              printable(source.key), nearest(source.key, labels)));
    }
    if (source.is_null()) source.fail(*label + " needs its new name; put one such as null or #1 in quotes");
    const auto name = read_label(source);
    const auto folded = fold(unquote(name));
    if (folded.empty() || folded == "none") {
      source.fail(R"(a source can't be called "None" or nothing: that stands for unknown)");
    }
    if (const auto owner = owners.emplace(folded, *label).first; owner->second != *label) {
      source.fail(fmt::format("\"{}\" is a name of the source {} already", name, owner->second));
    }
    if (!names.emplace(*label, name).second) source.fail(*label + " is given twice");
  }
  return names;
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

}  // namespace dell2mqtt::config
