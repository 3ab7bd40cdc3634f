#include "dell2mqtt/link/address.hpp"

#include <algorithm>
#include <array>
#include <cctype>

#include <fmt/core.h>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/esphome/noise.hpp"

namespace dell2mqtt::link {
namespace {

// Boost.URL can't read these addresses: users write a port_name as it is, with spaces, "%" or "#".

constexpr std::uint16_t kEsphomePort = 6053;
constexpr auto kKeyForm = "has 44 characters of base64 and ends in =, as in the device's configuration";

/// `plus` is what a "+" stands for. A "%" that starts no escape stays.
std::string unescape(std::string_view text, char plus) {
  std::string plain;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = text[at] == '%' ? parse_hex(text.substr(at + 1, 2)).value_or(Bytes()) : Bytes();
    if (byte.empty()) {
      plain += text[at] == '+' ? plus : text[at];
    } else {
      plain += static_cast<char>(byte.front());
      at += 2;
    }
  }
  return plain;
}

void take_parameter(Address& address, std::string_view parameter) {
  const auto equals = std::min(parameter.find('='), parameter.size());
  const auto name = lower(trim(parameter.substr(0, equals)));
  const auto value = trim(parameter.substr(std::min(equals + 1, parameter.size())));
  if (name == "port_name" && address.port_name.empty()) {
    address.port_name = unescape(value, ' ');
    // A key that has slipped into the name would be logged with it.
    if (address.port_name.find('=') != std::string::npos)
      throw UsageError("needs & between its port_name and its key");
    if (printable(address.port_name, 120) != address.port_name)
      throw UsageError("has a port_name that is no short line of text");
  } else if ((name == "noise_psk" || name == "key" || name == "encryption_key") && address.key.empty()) {
    address.key = unescape(value, '+');
    if (!value.empty() && !esphome::parse_key(address.key))
      throw UsageError(fmt::format("needs a key that {}", kKeyForm));
  } else if (!parameter.empty()) {
    throw UsageError("takes only port_name and noise_psk after its ?, and each only once");
  }
}

/// `rest` follows "esphome://". Its errors never quote the text, which may hold a key.
Address parse_esphome_url(std::string_view rest) {
  const auto mark = std::min(rest.find('?'), rest.size());
  auto host = rest.substr(0, mark);
  if (host.ends_with('/')) host.remove_suffix(1);
  const auto endpoint = parse_endpoint(host, kEsphomePort);
  if (!endpoint) throw UsageError("must be like esphome://host/?port_name=RS-232 Port 1");
  Address address{Address::Scheme::Esphome, endpoint->host, endpoint->port};
  std::string query(rest.substr(mark));
  std::ranges::replace(query, '?', '&');
  for (const auto& parameter : split(query, '&')) take_parameter(address, parameter);
  return address;
}

/// "/?port_name=...", or nothing if it has no name. The key is never written.
std::string esphome_query(const Address& address) {
  std::string name;
  for (const char letter : address.port_name) {
    const bool is_special = std::string_view("%&+?#").find(letter) != std::string_view::npos;
    name += is_special ? fmt::format("%{:02X}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return name.empty() ? "" : "/?port_name=" + name;
}

/// A key ends in "=", wherever in the text it has been put.
bool may_hold_key(const std::string& text) {
  return text.find('=') != std::string::npos || text.find("%3d") != std::string::npos;
}

// parse_address() puts "the port" in front of the errors of these two.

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
