#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::catalog {

/// One display: its model, its owner's choices, and which options and reads it has turned out to support.
struct Unit {
  const Model* model = nullptr;
  std::map<std::string, std::string> source_names{};  ///< From the model's label to the owner's.
  std::set<std::string> allow{};                      ///< Guarded keys, and "raw".
  std::map<std::uint8_t, std::uint32_t> masks{};      ///< By the code that reads them.
  std::set<const Setting*> unreadable{};              ///< Settings whose read command it doesn't know.

  bool allows(const Setting& setting) const { return !setting.guarded || allow.contains(setting.key); }
  bool can_read(const Setting& setting) const { return setting.read && !unreadable.contains(&setting); }
  bool has(const Setting& setting, const Option& option) const;

  /// The labels of the options that this unit has, as they are published.
  std::vector<std::string> labels(const Setting& setting) const;
  /// A value as it is published: a source under its owner's name.
  Value shown(const Setting& setting, const Value& value) const;
};

}  // namespace dell2mqtt::catalog
