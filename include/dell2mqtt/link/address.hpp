#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace dell2mqtt::link {

/// Where a display is.
struct Address {
  enum class Scheme { Serial, Tcp, Rfc2217 };

  Scheme scheme = Scheme::Serial;
  std::string location{};  ///< A device's path, or a host.
  std::uint16_t port = 0;

  bool operator==(const Address&) const = default;
};

/// Reads a path, tcp://host:port or rfc2217://host:port. Throws a UsageError.
Address parse_address(std::string_view text);
std::string to_string(const Address& address);
/// "serial", "tcp" or "rfc2217".
std::string to_string(Address::Scheme scheme);

}  // namespace dell2mqtt::link
