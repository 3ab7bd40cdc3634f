#pragma once

#include <string>
#include <string_view>

#include "dell2mqtt/base/endpoint.hpp"

namespace dell2mqtt::mqtt {

struct Server {
  bool tls = false;
  bool websocket = false;
  Endpoint endpoint{"localhost", 1883};
  std::string path{};  ///< For WebSockets.

  bool operator==(const Server&) const = default;
};

/// Reads mqtt://, mqtts://, ws:// or wss:// and a host, or just host[:port]. Throws a UsageError.
Server parse_server(std::string_view text);
std::string to_string(const Server& server);

/// How to reach a broker.
struct Options {
  Server server{};
  std::string client_id{};
  std::string trial_topic{};  ///< BrokerProbe's topic, which no other client uses.
  std::string username{};
  std::string password{};
  std::string password_doubt{};  ///< Why the password may not be what was meant, for a failed login to say.
  std::string ca_file{};
  std::string cert_file{};
  std::string key_file{};
  bool verify = true;
  bool heartbeat = true;
  int largest_packet = 64 * 1024;  ///< An MQTT 5 broker is told to drop larger ones.
};

}  // namespace dell2mqtt::mqtt
