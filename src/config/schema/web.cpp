#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {

using yaml::Node;

Endpoint read_listen(const Node& node) {
  const auto endpoint = parse_endpoint(trim(node.text()), 0);
  if (!endpoint || (endpoint->host != "localhost" && canonical_address(endpoint->host).empty())) {
    node.fail(
        fmt::format("listen takes an address and a port, such as 127.0.0.1:8232 for this machine or "
                    "0.0.0.0:8232 for the network, not \"{}\"",
                    printable(node.text())));
  }
  return *endpoint;
}

/// Home Assistant rejects a whole device for a link that it can't read.
std::string read_url(const Node& node) {
  auto url = read_label(node);
  while (url.ends_with('/')) url.pop_back();
  const auto host_at = url.find("//") + 2;
  const bool is_link =
      url.starts_with("http://") || url.starts_with("https://") || url.starts_with("homeassistant://");
  if (!is_link || !parse_endpoint(url.substr(host_at, url.find('/', host_at) - host_at), 1) ||
      url.find_first_of(" #?") != std::string::npos) {
    node.fail("url takes the console's address as a browser has it, such as http://raspberrypi.local:8232");
  }
  return url;
}

/// They go into a header, where any other character could start a rule of its own.
std::vector<std::string> read_origins(const Node& node) {
  std::vector<std::string> origins;
  for (const auto& item : read_list(&node)) {
    auto origin = lower(item.text());
    if (origin.ends_with('/')) origin.pop_back();
    const bool is_http = origin.starts_with("http://") || origin.starts_with("https://");
    const auto endpoint = is_http ? parse_endpoint(origin.substr(origin.find("//") + 2), 1) : std::nullopt;
    if (!endpoint) {
      item.fail(fmt::format(
          "frame_ancestors takes addresses with no path, such as http://homeassistant.local:8123, not \"{}\"",
          printable(item.text())));
    }
    if (endpoint->host.find_first_of(":%_") != std::string::npos)
      item.fail(
          R"(in frame_ancestors, browsers take no IPv6 address and no name with "_"; use another name)");
    origins.push_back(origin);
  }
  return origins;
}

std::string read_proxy(const Node& node) {
  auto address = canonical_address(std::string(trim(node.text())));
  if (address.empty())
    node.fail(fmt::format("trusted_proxy takes one IP address, not \"{}\"", printable(node.text())));
  return address;
}

std::string find_password_fault(std::string_view password) {
  if (trim(password) == password && printable(password, 1000) == password) return {};
  return "the password can't be sent in HTTP: it must be one short line, with no space at either end";
}

std::string read_web_password(const Entry& entry) {
  auto password = read_password(entry.section, true, entry.environment);
  if (const auto fault = find_password_fault(password); !fault.empty()) entry.section.fail(fault);
  return password;
}

std::string read_password_hash(const Entry& entry) {
  if (!entry.node) return {};
  if (entry.section.find("password") || entry.section.find("password_file"))
    entry.node->fail("give only one of password, password_file and password_hash");
  if (!is_password_hash(entry.node->text()))
    entry.node->fail("password_hash takes one that the console has saved; give your own as password");
  return entry.node->text();
}

void check_protected(const Node& section, const Web& web) {
  if (!web.listen || is_loopback(web.listen->host) || web.wants_password() || !web.trusted_proxy.empty())
    return;
  section.require("listen").fail(
      "anyone who reaches this address could command the displays; set web.password, web.password_file or "
      "web.trusted_proxy, or listen on 127.0.0.1");
}

}  // namespace dell2mqtt::config
