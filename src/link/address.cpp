#include "dell2mqtt/link/address.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/esphome/noise.hpp"
#include "dell2mqtt/link/esphome_url.hpp"

namespace dell2mqtt::link {

namespace {

/// A key ends in "=", wherever in the text it has been put.
bool may_hold_key(const std::string& text) {
  return text.find('=') != std::string::npos || text.find("%3d") != std::string::npos;
}

// The faults of these two continue "the port ...".

Address parse_url(const std::string& scheme, std::string_view rest) {
  if (scheme == "esphome") return parse_esphome_url(rest);
  if (scheme != "tcp" && scheme != "rfc2217")
    throw UsageError("must be a path, tcp://host:port or rfc2217://host:port, or start with esphome://");
  if (rest.ends_with('/')) rest.remove_suffix(1);
  const auto endpoint = parse_endpoint(rest, 0);
  if (!endpoint)
    throw UsageError(fmt::format("needs a host and a port from 1 to 65535, as in {}://host:4661", scheme));
  return {scheme == "tcp" ? Address::Scheme::Tcp : Address::Scheme::Rfc2217, endpoint->host, endpoint->port};
}

Address parse_path(std::string_view text) {
  const auto name = lower(text);
  if (!name.starts_with('/') &&
      (name.starts_with("esphome:") || (may_hold_key(name) && name.find('?') != std::string::npos)))
    throw UsageError("must start with esphome://");
  const bool is_com =
      name.starts_with("com") && name.size() > 3 && std::isdigit(static_cast<unsigned char>(name[3]));
  if (is_com || name.find('\\') != std::string::npos)
    throw UsageError(
        "is a Windows name; here a port is like /dev/ttyUSB0, and \"dell2mqtt probe\" lists them");
  if (name.find('/') == std::string::npos && parse_endpoint(text, 0))
    throw UsageError("needs tcp:// or rfc2217:// before it");
  if (text.empty() || printable(text, 4096) != text) throw UsageError("isn't a path");
  return {Address::Scheme::Serial, std::string(text)};
}

}  // namespace

Address parse_address(std::string_view text) {
  text = trim(text);
  const auto name = lower(text);
  try {
    const auto mark = name.find("://");
    return mark == std::string::npos ? parse_path(text)
                                     : parse_url(name.substr(0, mark), text.substr(mark + 3));
  } catch (const UsageError& fault) {
    if (may_hold_key(name) || name.starts_with("esphome"))
      throw UsageError(fmt::format("the port {}", fault.what()));
    throw UsageError(fmt::format("the port \"{}\" {}", printable(text, 120), fault.what()));
  }
}

Address with_key(Address address, std::string_view key) {
  key = trim(key);
  if (key.empty()) return address;
  if (address.scheme != Address::Scheme::Esphome)
    throw UsageError("only a port with esphome:// takes an encryption key");
  if (!esphome::parse_key(key)) throw UsageError(fmt::format("an encryption key {}", kKeyForm));
  if (!address.key.empty() && address.key != key)
    throw UsageError("the port has another encryption key in it; give only one");
  address.key = key;
  return address;
}

std::string network_identity(const Address& address) {
  return fmt::format("{}:{}/{}", address.location, address.port, fold(address.port_name));
}

std::string only_port_identity(Address address) {
  address.port_name.clear();
  return network_identity(address);
}

std::string to_string(const Address& address) {
  if (address.scheme == Address::Scheme::Serial) return address.location;
  return to_string(address.scheme) + "://" + to_string(Endpoint{address.location, address.port}) +
         esphome_query(address);
}

std::string to_string(Address::Scheme scheme) {
  constexpr std::array kNames{"serial", "tcp", "rfc2217", "esphome"};
  return kNames.at(static_cast<std::size_t>(scheme));
}

}  // namespace dell2mqtt::link
