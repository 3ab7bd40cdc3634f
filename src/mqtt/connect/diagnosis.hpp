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
/// For a port that is open, at this address of diagnose(), and doesn't answer in MQTT. It blocks too.
std::string describe_other_protocol(const Server& server, const std::string& address);
/// Of cert_file and key_file, or empty. Paho would ask at the terminal for an encrypted key's passphrase.
std::string find_certificate_fault(const Options& options);

}  // namespace dell2mqtt::mqtt
