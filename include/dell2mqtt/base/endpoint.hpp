#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dell2mqtt {

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;

  bool operator==(const Endpoint&) const = default;
};

/// Reads "host", "host:port" or "[::1]:port". With a `default_port` of 0, the port must be given.
std::optional<Endpoint> parse_endpoint(std::string_view text, std::uint16_t default_port);
std::string to_string(const Endpoint& endpoint);

/// An IP address in its one usual form, in which IPv4 is never mapped into IPv6. Empty for anything else.
std::string canonical_address(const std::string& text);
/// "localhost", or an address of this machine's loopback.
bool is_loopback(const std::string& host);

}  // namespace dell2mqtt
