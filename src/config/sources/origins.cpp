#include "dell2mqtt/config/origins.hpp"

#include <fmt/core.h>

#include "config/sources/layers.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {
namespace {

template <class Owner>
void add_origins(Origins& origins, const std::vector<Key<Owner>>& keys, const yaml::Node& top,
                 const std::string& above, const Layers& layers) {
  for (const auto& key : keys) {
    const auto* node = key.show ? find_key(top, key) : nullptr;
    if (node) origins.keys[above + key.path()] = origin_of(*node, layers);
  }
}

}  // namespace

Origin Origins::of(const std::string& path) const {
  const auto found = keys.find(path);
  return found == keys.end() ? Origin() : found->second;
}

std::string Origins::revision(const std::string& part) const {
  const auto found = revisions.find(part);
  return found == revisions.end() ? revision_of(nullptr) : found->second;
}

std::string revision_of(const Json* part) {
  if (!part || part->empty()) return "0";
  static const auto salt = random_word(32);
  const auto text = dump(*part);
  return fmt::format("{:x}",
                     std::hash<std::string>()(part->contains("password") ? salt + text + salt : text));
}

Origin origin_of(const yaml::Node& node, const Layers& layers) {
  using enum Origin::Source;
  if (layers.supervisors_broker && node.file == layers.supervisors_broker->file) return {Supervisor};
  if (node.line > 0) return layers.is_addon() ? Origin{AddOn} : Origin{File, node.place()};
  if (node.file && !node.file->key_path.empty()) return {Saved};
  const auto place = node.place();
  return {place.starts_with("--") ? Flag : Environment, place};
}

Origins find_origins(const Layers& layers, const yaml::Node& merged) {
  Origins origins{.saved_file = layers.saved_file()};
  add_origins(origins, bridge_keys(), merged, "", layers);
  if (const auto* displays = merged.find("displays")) {
    for (const auto& display : displays->entries())
      add_origins(origins, display_keys(), display, "displays." + display.key + '.', layers);
  }
  for (const auto& part : layers.saved.items()) {
    if (part.key() != "displays") {
      origins.revisions[part.key()] = revision_of(&part.value());
      continue;
    }
    for (const auto& display : part.value().items())
      origins.revisions["displays." + display.key()] = revision_of(&display.value());
  }
  return origins;
}

}  // namespace dell2mqtt::config
