#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/model_file.hpp"

namespace dell2mqtt::catalog {
namespace {

using yaml::Node;

/// The entry of `map` under the key of `like`, made if need be. From here on, errors point at `like`.
Node& entry_like(Node& map, const Node& like) {
  map.type = Node::Type::Map;
  auto found = std::ranges::find(map.children, like.key, &Node::key);
  auto& entry = found == map.children.end() ? map.children.emplace_back(Node{.key = like.key}) : *found;
  entry.file = like.file;
  entry.line = like.line;
  return entry;
}

void require_setting(const Node& settings, const Node& mention, const std::string& key) {
  if (!settings.find(key)) mention.fail(fmt::format("there is no setting \"{}\" to change", printable(key)));
}

void extend_settings(Node& settings, const Node& changes) {
  for (const auto& change : changes.entries()) {
    if (change.is_null()) {
      require_setting(settings, change, change.key);
      std::erase_if(settings.children, [&](const Node& setting) { return setting.key == change.key; });
      continue;
    }
    auto& setting = entry_like(settings, change);
    for (const auto& field : change.entries()) entry_like(setting, field) = field;
  }
}

/// `grades` has a list of keys under each kind of evidence.
void grade(Node& settings, const Node& grades) {
  grades.allow_only(words<Evidence>());
  for (const auto& level : grades.entries()) {
    for (auto mention : level.items()) {
      require_setting(settings, mention, mention.text());
      auto& setting = *std::ranges::find(settings.children, mention.text(), &Node::key);
      mention.key = "evidence";
      mention.scalar = level.key;
      entry_like(setting, mention) = mention;
    }
  }
}

}  // namespace

Node extend(Node base, const Node& file) {
  base.file = file.file;
  base.line = file.line;
  // These describe one model, so they aren't handed down.
  std::erase_if(base.children, [](const Node& entry) {
    return entry.key == "name" || entry.key == "note" || entry.key == "answers_to";
  });
  for (const auto& entry : file.entries()) {
    if (entry.key == "settings") {
      extend_settings(entry_like(base, entry), entry);
    } else if (entry.key != "evidence") {
      entry_like(base, entry) = entry;
    }
  }
  if (const auto* grades = file.find("evidence")) grade(entry_like(base, base.require("settings")), *grades);
  return base;
}

}  // namespace dell2mqtt::catalog
