#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace dell2mqtt {

struct Endpoint {
  std::string host;
  std::uint16_t port = 0;
};

/// Reads "host", "host:port" or "[::1]:port". With a `default_port` of 0, the port must be given.
std::optional<Endpoint> parse_endpoint(std::string_view text, std::uint16_t default_port);
std::string to_string(const Endpoint& endpoint);

}  // namespace dell2mqtt
