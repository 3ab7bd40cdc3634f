#include "dell2mqtt/config/changes.hpp"

#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

std::vector<std::string> keys_needing_restart(const Config& running, const Config& next) {
  std::vector<std::string> keys;
  for (const auto& key : bridge_keys()) {
    if (key.effect != Effect::Restart || !key.differs || !key.differs(running, next)) continue;
    keys.push_back(key.note.empty() ? key.path() : key.path() + " (" + key.note + ')');
  }
  return keys;
}

Change compare(const Display& running, const Display& next) {
  Change change;
  for (const auto& key : display_keys()) {
    if (!key.differs || !key.differs(running, next)) continue;
    change.in_place |= key.effect == Effect::InPlace;
    change.model |= key.effect == Effect::Model;
    change.port |= key.effect == Effect::Port;
  }
  return change;
}

}  // namespace dell2mqtt::config
