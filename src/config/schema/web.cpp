#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

std::string read_hash(const Entry& entry, const std::string& secret, bool (*is_hash)(std::string_view)) {
  if (!entry.node) return {};
  if (entry.section.find(secret) || entry.section.find(secret + "_file"))
    entry.node->fail(fmt::format("give only one of {0}, {0}_file and {0}_hash", secret));
  if (!is_hash(entry.node->text()))
    entry.node->fail(
        fmt::format("{0}_hash takes one that the console has saved; give your own as {0}", secret));
  return entry.node->text();
}

}  // namespace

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

std::string find_header_fault(std::string_view name, std::string_view secret) {
  if (trim(secret) == secret && printable(secret, 1000) == secret) return {};
  return fmt::format("the {} can't be sent in HTTP: it must be one short line, with no space at either end",
                     name);
}

std::string read_web_password(const Entry& entry) {
  auto password = read_secret(entry, "password");
  if (password.empty()) password = read_null_secret(entry.section, "password");
  if (const auto fault = find_header_fault("password", password); !fault.empty()) entry.section.fail(fault);
  return password;
}

std::string read_password_hash(const Entry& entry) { return read_hash(entry, "password", is_password_hash); }

std::string read_token(const Entry& entry, const Config& config) {
  auto token = read_secret(entry, "token");
  // Unlike a password, "null" is no token, since anyone could guess it.
  if (token.empty()) read_null_secret(entry.section, "token");
  if (const auto fault = find_header_fault("token", token); !fault.empty()) entry.section.fail(fault);
  if (!token.empty() && token == config.web.password)
    entry.section.fail(
        "the token is the same as the password, so whoever has it could sign in; choose another");
  return token;
}

std::string read_token_hash(const Entry& entry) { return read_hash(entry, "token", is_token_hash); }

void check_protected(const Node& section, const Web& web) {
  if (!web.listen || is_loopback(web.listen->host) || web.wants_password() || !web.trusted_proxy.empty())
    return;
  section.require("listen").fail(
      "anyone who reaches this address could command the displays; set web.password, web.password_file or "
      "web.trusted_proxy, or listen on 127.0.0.1");
}

}  // namespace dell2mqtt::config
