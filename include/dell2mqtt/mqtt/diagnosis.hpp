#pragma once

#include <string>

#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::mqtt {

struct Diagnosis {
  std::string obstacle{};  ///< Empty if the way is clear.
  std::string address{};   ///< The one among the host's that takes connections, in numbers.
};

/// Paho reports every failure below MQTT alike. This goes the same way itself, and says where it ends: at the
/// name, the port or the certificate. It blocks, for seconds at the worst.
Diagnosis diagnose(const Options& options);

}  // namespace dell2mqtt::mqtt
