#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::mqtt {

/// Paho reports every failure below MQTT alike. This goes the same way itself, and says where it ends: at the
/// name, the port or the certificate. It gives nothing if the way is clear. It blocks, for seconds at the
/// worst.
std::optional<std::string> find_obstacle(const Options& options);

/// What the code in a refusing CONNACK means, in MQTT 5 or 3.1.1.
std::string describe_refusal(int code, const Options& options);

}  // namespace dell2mqtt::mqtt
