#include "dell2mqtt/base/endpoint.hpp"

#include <arpa/inet.h>

#include <array>
#include <charconv>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {

std::optional<Endpoint> parse_endpoint(std::string_view text, std::uint16_t default_port) {
  const bool bracketed = text.starts_with('[') && text.find(']') != std::string_view::npos;
  const auto host_end = bracketed ? text.find(']') + 1 : std::min(text.find(':'), text.size());
  Endpoint endpoint{lower(bracketed ? text.substr(1, host_end - 2) : text.substr(0, host_end)), default_port};
  if (const auto port = text.substr(host_end); !port.empty()) {
    const auto [stop, error] = std::from_chars(port.begin() + 1, port.end(), endpoint.port);
    if (port[0] != ':' || error != std::errc{} || stop != port.end()) return std::nullopt;
  }
  const bool is_name =
      endpoint.host.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_:%") == std::string::npos;
  if (endpoint.host.empty() || !is_name || endpoint.port == 0) return std::nullopt;
  return endpoint;
}

std::string to_string(const Endpoint& endpoint) {
  const bool is_v6 = endpoint.host.find(':') != std::string::npos;
  return fmt::format("{}:{}", is_v6 ? '[' + endpoint.host + ']' : endpoint.host, endpoint.port);
}

std::string canonical_address(const std::string& text) {
  for (const int family : {AF_INET, AF_INET6}) {
    in6_addr address{};
    std::array<char, INET6_ADDRSTRLEN> buffer{};
    if (inet_pton(family, text.c_str(), &address) != 1) continue;
    const std::string_view written = inet_ntop(family, &address, buffer.data(), buffer.size());
    const bool is_mapped = family == AF_INET6 && IN6_IS_ADDR_V4MAPPED(&address);
    return std::string(is_mapped ? written.substr(written.rfind(':') + 1) : written);
  }
  return {};
}

bool is_loopback(const std::string& host) {
  const auto address = canonical_address(host);
  return host == "localhost" || address == "::1" || address.starts_with("127.");
}

}  // namespace dell2mqtt
