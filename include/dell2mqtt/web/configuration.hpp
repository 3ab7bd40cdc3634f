#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

// The configuration that is in effect, without its secrets.

/// Each key, and where it comes from.
Response describe_configuration(const bridge::Bridge& bridge);
/// As one YAML file.
Response configuration_file(const bridge::Bridge& bridge);

}  // namespace dell2mqtt::web
