#pragma once

#include <string>

#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::mqtt {

/// Paho tries only one of a name's addresses, IPv4 first. Giving it the number instead would lose the name,
/// which TLS checks and WebSockets send. So while this lives, Paho's look-up of `host` finds `address`.
class PinnedAddress {
 public:
  PinnedAddress(std::string host, std::string address);
  ~PinnedAddress();
  PinnedAddress(const PinnedAddress&) = delete;
  PinnedAddress& operator=(const PinnedAddress&) = delete;

 private:
  std::string host_;
};

/// The server as Paho wants it. It would check the certificate of an IPv6 address with the "[" still on.
std::string paho_uri(const Server& server);

}  // namespace dell2mqtt::mqtt
