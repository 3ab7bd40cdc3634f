#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

// An ESPHome device's key may be given in its port's URL, in `encryption_key` or in a file.

std::string read_encryption_key(const Entry& entry, const Display& display);

/// Copies a key in a display's URL to its `encryption_key`, so that the console can show where it is set.
void copy_keys_from_urls(yaml::Node& root);
/// Whether the user's own entry for a display leaves room for a key that the console has saved.
bool takes_saved_key(const yaml::Node& display);

/// Prepares a display from the console for saving. A key in the URL moves to `encryption_key`. If
/// `encryption_key` is left out, the saved one is kept.
void prepare_encryption_key(Json& keys, const Json& former);

}  // namespace dell2mqtt::config
