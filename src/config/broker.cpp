#include <unistd.h>

#include <cerrno>

#include <fmt/core.h>

#include "dell2mqtt/base/file_error.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/sections.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

/// It gives nothing of the password away but that.
std::string find_doubt(const Node& section, const std::string& password) {
  const auto* node = section.find(section.find("password") ? "password" : "password_file");
  if (!node) return {};
  if (node->key == "password" && node->comment != Node::Comment::None) {
    return node->place() +
           ": the rest of that line, from its #, was taken for a comment; if it is part of the "
           "password, put the password in quotes";
  }
  if (unquote(password) != trim(password)) {
    return node->place() + ": the password has quotes around it, which count as part of it; take them out";
  }
  if (trim(password) != password) return node->place() + ": the password starts or ends with white space";
  return {};
}

std::string read_tls_file(const Node& section, std::string_view key, bool is_tls,
                          const Environment& environment) {
  const auto* node = section.find(key);
  if (!node || node->text().empty()) return {};
  const auto path = read_path(*node, environment);
  if (access(path.c_str(), R_OK) != 0) node->fail(describe_unreadable(path, errno));
  if (!is_tls) {
    node->fail(fmt::format("{} is for TLS, which the server must ask for with mqtts:// or wss://", key));
  }
  return path;
}

}  // namespace

mqtt::Options read_broker(const Node& section, const Environment& environment) {
  section.allow_only({"server", "username", "password", "password_file", "base_topic", "ca_file", "cert_file",
                      "key_file", "verify", "client_id", "heartbeat"});
  mqtt::Options options;
  if (const auto* server = section.find("server")) options.server = at(*server, mqtt::parse_server);
  if (const auto* username = section.find("username")) options.username = read_label(*username);
  if (const auto* verify = section.find("verify")) options.verify = verify->boolean();
  if (const auto* id = section.find("client_id")) options.client_id = read_label(*id);
  if (const auto* heartbeat = section.find("heartbeat")) options.heartbeat = heartbeat->boolean();
  options.password = read_password(section, section.find("username") != nullptr, environment);
  options.password_doubt = find_doubt(section, options.password);
  options.ca_file = read_tls_file(section, "ca_file", options.server.tls, environment);
  options.cert_file = read_tls_file(section, "cert_file", options.server.tls, environment);
  options.key_file = read_tls_file(section, "key_file", options.server.tls, environment);
  if (!options.key_file.empty() && options.cert_file.empty()) {
    section.require("key_file").fail("key_file needs cert_file");
  }
  return options;
}

}  // namespace dell2mqtt::config
