#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {
namespace {

/// The names that each section takes. Those of "" are the sections, and the keys that are in none.
using NamesBySection = std::map<std::string, std::vector<std::string>>;

template <class Owner>
NamesBySection names_by_section(const std::vector<Key<Owner>>& keys) {
  NamesBySection names;
  for (const auto& key : keys) {
    if (!key.section.empty() && !names.contains(key.section)) names[""].push_back(key.section);
    names[key.section].push_back(key.name);
  }
  return names;
}

template <class Owner>
void read_table(const std::vector<Key<Owner>>& keys, const NamesBySection& names, const yaml::Node& top,
                const Environment& environment, Owner& owner) {
  top.allow_only(names.at(""));
  const yaml::Node* checked = &top;
  for (const auto& key : keys) {
    const auto* section = key.section.empty() ? &top : top.find(key.section);
    if (!section) continue;
    if (section != &top && section != checked) section->allow_only(names.at(key.section));
    checked = section;
    if (key.read) key.read({*section, section->find(key.name), environment}, owner);
  }
}

}  // namespace

void read_keys(const yaml::Node& root, const Environment& environment, Config& config) {
  static const auto names = names_by_section(bridge_keys());
  read_table(bridge_keys(), names, root, environment, config);
}

void read_keys(const yaml::Node& entry, const Environment& environment, Display& display) {
  static const auto names = names_by_section(display_keys());
  read_table(display_keys(), names, entry, environment, display);
}

}  // namespace dell2mqtt::config
