#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

// An ESPHome device's key may be given in its port's URL, in `encryption_key` or in a file.

std::string read_encryption_key(const Entry& entry, const Display& display);

/// Gives each display with a key in its URL that `encryption_key` too, so that it has an origin like any key.
void spell_out_keys(yaml::Node& root);
/// Whether the user's own entry for a display leaves room for a key that the console has saved.
bool takes_saved_key(const yaml::Node& display);

/// For a display's keys from the console. The key moves out of the URL, and one that is left out stays as it
/// was.
void admit_encryption_key(Json& keys, const Json& former);

}  // namespace dell2mqtt::config
