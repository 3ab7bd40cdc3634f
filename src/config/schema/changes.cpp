#include "dell2mqtt/config/changes.hpp"

#include <algorithm>

#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

std::vector<std::string> hold_until_restart(const Config& running, Config& next) {
  // The new address may be safe without a password, but we listen on the old one until the restart.
  const bool waits_to_move =
      next.web.listen != running.web.listen || next.web.trusted_proxy != running.web.trusted_proxy;
  if (waits_to_move && !next.web.wants_password()) {
    next.web.password = running.web.password;
    next.web.password_hash = running.web.password_hash;
    next.web.awaits_password = running.web.awaits_password;
  }
  std::vector<std::string> keys;
  for (const auto& key : bridge_keys()) {
    if (key.effect != Effect::Restart || !key.differs || !key.differs(running, next)) continue;
    // The id may change at once if no broker has seen the old one.
    if (key.name == "bridge_id" && !running.has_broker) continue;
    keys.push_back(key.note.empty() ? key.path() : key.path() + " (" + key.note + ')');
    key.copy(running, next);
  }
  return keys;
}

bool changes_connection(const Config& running, const Config& next) {
  return running.has_broker != next.has_broker || std::ranges::any_of(bridge_keys(), [&](const auto& key) {
           return key.effect == Effect::Broker && key.differs && key.differs(running, next);
         });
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
