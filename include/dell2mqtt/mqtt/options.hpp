#pragma once

#include <string>

namespace dell2mqtt::mqtt {

/// How to reach a broker.
struct Options {
  std::string server = "mqtt://localhost:1883";  ///< Always scheme://host:port, and a path for WebSockets.
  std::string username{};
  std::string password{};
  std::string ca_file{};
  std::string cert_file{};
  std::string key_file{};
  bool verify = true;
};

}  // namespace dell2mqtt::mqtt
