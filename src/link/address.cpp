#include "dell2mqtt/link/address.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/core.h>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::link {

Address parse_address(std::string_view text) {
  text = trim(text);
  const auto name = lower(text);
  const auto fail = [&](std::string_view cause) {
    return UsageError(fmt::format("the port \"{}\" {}", printable(text, 120), cause));
  };
  if (const auto mark = name.find("://"); mark != std::string::npos) {
    const auto scheme = name.substr(0, mark);
    if (scheme != "tcp" && scheme != "rfc2217") {
      throw fail("must be a path, tcp://host:port or rfc2217://host:port");
    }
    auto rest = text.substr(mark + 3);
    if (rest.ends_with('/')) rest.remove_suffix(1);
    const auto endpoint = parse_endpoint(rest, 0);
    if (!endpoint) {
      throw fail(fmt::format("needs a host and a port from 1 to 65535, as in {}://host:4661", scheme));
    }
    return {scheme == "tcp" ? Address::Scheme::Tcp : Address::Scheme::Rfc2217, endpoint->host,
            endpoint->port};
  }
  const bool is_com =
      name.starts_with("com") && name.size() > 3 && std::isdigit(static_cast<unsigned char>(name[3]));
  if (is_com || name.find('\\') != std::string::npos) {
    throw fail("is a Windows name; here a port is like /dev/ttyUSB0, and \"dell2mqtt probe\" lists them");
  }
  if (name.find('/') == std::string::npos && parse_endpoint(text, 0)) {
    throw fail("needs tcp:// or rfc2217:// before it");
  }
  if (text.empty() || printable(text, 4096) != text) throw fail("isn't a path");
  return {Address::Scheme::Serial, std::string(text)};
}

std::string to_string(const Address& address) {
  if (address.scheme == Address::Scheme::Serial) return address.location;
  return to_string(address.scheme) + "://" + to_string(Endpoint{address.location, address.port});
}

std::string to_string(Address::Scheme scheme) {
  if (scheme == Address::Scheme::Serial) return "serial";
  return scheme == Address::Scheme::Tcp ? "tcp" : "rfc2217";
}

}  // namespace dell2mqtt::link
