#include "dell2mqtt/link/esphome_url.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/esphome/noise.hpp"

namespace dell2mqtt::link {
namespace {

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

}  // namespace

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

std::string esphome_query(const Address& address) {
  std::string name;
  for (const char letter : address.port_name) {
    const bool is_special = std::string_view("%&+?#").find(letter) != std::string_view::npos;
    name += is_special ? fmt::format("%{:02X}", static_cast<int>(letter)) : std::string(1, letter);
  }
  return name.empty() ? "" : "/?port_name=" + name;
}

}  // namespace dell2mqtt::link
