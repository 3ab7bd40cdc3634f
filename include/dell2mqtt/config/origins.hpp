#pragma once

#include <map>
#include <string>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

struct Layers;

/// Where a key's value comes from.
struct Origin {
  enum class Source { Default, Supervisor, Saved, File, AddOn, Environment, Flag };

  Source source = Source::Default;
  std::string place{};  ///< "file:line", the variable or the flag.

  bool is_locked() const { return source > Source::Saved; }
};

/// What the console shows of a configuration, besides its values.
struct Origins {
  std::map<std::string, Origin> keys;  ///< Those that are set, by path, as in "displays.den.poll.fast".
  std::map<std::string, std::string> revisions;  ///< By part: "mqtt", "homeassistant" or "displays.den".
  std::string saved_file;

  Origin of(const std::string& path) const;
  /// It changes whenever what is saved of that part does.
  std::string revision(const std::string& part) const;
};

Origins find_origins(const Layers& layers, const yaml::Node& merged);
Origin origin_of(const yaml::Node& node, const Layers& layers);
/// A hash of what is saved of a part. It is salted if that has a password.
std::string revision_of(const Json* part);

/// The node that sets a key, under the root or a display. Null if there is none.
template <class Owner>
const yaml::Node* find_key(const yaml::Node& top, const Key<Owner>& key) {
  const auto* section = key.section.empty() ? &top : top.find(key.section);
  if (!section) return nullptr;
  if (const auto* node = section->find(key.name)) return node;
  for (const auto& node : section->entries()) {
    if (key.kind == Kind::Secret && key.is_given_by(node.key) && !node.is_null()) return &node;
  }
  return nullptr;
}

}  // namespace dell2mqtt::config
