#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dell2mqtt::link {

/// Where a display is.
struct Address {
  enum class Scheme { Serial, Tcp, Rfc2217, Esphome };

  Scheme scheme = Scheme::Serial;
  std::string location{};  ///< A device's path, or a host.
  std::uint16_t port = 0;
  std::string port_name{};  ///< Of an ESPHome device. Empty for its only port.
  std::string key{};        ///< Its encryption key, in base64. It is a secret.

  bool operator==(const Address&) const = default;
};

/// Reads a path, or a URL with tcp://, rfc2217:// or esphome://. These two throw a UsageError that holds no
/// key.
Address parse_address(std::string_view text);
/// An empty `key` changes nothing.
Address with_key(Address address, std::string_view key);
/// The same for two addresses that are written differently, and surely lead to one port on the network.
std::string network_identity(const Address& address);
/// The identity of the same ESPHome device with no `port_name`. Such an address works only if it has one
/// port.
std::string only_port_identity(Address address);
/// Without its key.
std::string to_string(const Address& address);
/// "serial", "tcp", "rfc2217" or "esphome".
std::string to_string(Address::Scheme scheme);

}  // namespace dell2mqtt::link
