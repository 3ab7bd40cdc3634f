#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::catalog {

/// The key that recalls a saved scene, unless a user's model has a setting with that key.
inline constexpr std::string_view kScene = "scene";

/// Values that the owner has saved under a name.
struct SavedScene {
  struct Entry {
    std::string key;
    std::string text;  ///< As the owner wrote it.
    Value value{};     ///< What the setting has afterwards. Unknown for a press, a toggle or a step.

    bool operator==(const Entry&) const = default;
  };

  std::string name;
  std::vector<Entry> entries{};

  bool operator==(const SavedScene&) const = default;
};

/// One display: its model, its owner's choices, and which options and reads it has turned out to support.
struct Unit {
  const Model* model = nullptr;
  std::map<std::string, std::string> source_names{};      ///< From the model's label to the owner's.
  std::set<std::string> allow{};                          ///< Guarded keys, and "raw".
  std::map<std::uint8_t, std::uint32_t> masks{};          ///< By the code that reads them.
  std::set<const Setting*> unreadable{};                  ///< Settings whose read command it doesn't know.
  std::set<std::string> hidden_sources{};                 ///< By the model's labels.
  std::map<const Setting*, std::string> hidden_in_use{};  ///< Each setting that is on a hidden source now.
  std::vector<SavedScene> scenes{};

  bool allows(const Setting& setting) const { return !setting.guarded || allow.contains(setting.key); }
  bool can_read(const Setting& setting) const { return setting.read && !unreadable.contains(&setting); }
  bool has(const Setting& setting, const Option& option) const;
  bool hides(const Setting& setting, const Value& value) const;
  /// Whether lists show this option: the unit has it, and it is either in use or not hidden.
  bool lists(const Setting& setting, const Option& option) const;
  bool may_have_scenes() const { return model->find(kScene) == nullptr; }
  std::vector<std::string> scene_names() const;

  /// The labels of the options that it lists, as they are published.
  std::vector<std::string> labels(const Setting& setting) const;
  /// A value as it is published: a source under its owner's name.
  Value shown(const Setting& setting, const Value& value) const;
};

}  // namespace dell2mqtt::catalog
