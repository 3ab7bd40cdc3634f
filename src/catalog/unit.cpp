#include "dell2mqtt/catalog/unit.hpp"

#include <algorithm>

namespace dell2mqtt::catalog {

bool Unit::has(const Setting& setting, const Option& option) const {
  const auto mask = setting.mask ? masks.find(*setting.mask) : masks.end();
  if (mask == masks.end()) return true;
  const auto in_mask = [&](const Option& candidate) {
    return (candidate.values.front() & mask->second) != 0;
  };
  // A mask that would hide every option is ignored.
  return in_mask(option) || std::ranges::none_of(setting.options, in_mask);
}

bool Unit::hides(const Setting& setting, const Value& value) const {
  const auto* label = std::get_if<std::string>(&value);
  return label && setting.role == Role::Source && hidden_sources.contains(*label);
}

bool Unit::lists(const Setting& setting, const Option& option) const {
  if (!has(setting, option)) return false;
  const auto in_use = hidden_in_use.find(&setting);
  return !hides(setting, option.label) || (in_use != hidden_in_use.end() && in_use->second == option.label);
}

std::vector<std::string> Unit::scene_names() const {
  std::vector<std::string> names;
  names.reserve(scenes.size());
  for (const auto& scene : scenes) names.push_back(scene.name);
  return names;
}

std::vector<std::string> Unit::labels(const Setting& setting) const {
  std::vector<std::string> labels;
  for (const auto& option : setting.options) {
    if (lists(setting, option)) labels.push_back(to_text(shown(setting, option.label)));
  }
  return labels;
}

Value Unit::shown(const Setting& setting, const Value& value) const {
  const auto* label = std::get_if<std::string>(&value);
  if (!label || setting.role != Role::Source) return value;
  const auto renamed = source_names.find(*label);
  return renamed == source_names.end() ? *label : renamed->second;
}

}  // namespace dell2mqtt::catalog
