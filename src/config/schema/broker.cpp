#include <unistd.h>

#include <cerrno>

#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::config {

using yaml::Node;

mqtt::Server read_server(const Node& node) { return read_at(node, mqtt::parse_server); }

std::vector<std::string> read_links(const Node& node) {
  std::vector<std::string> names;
  for (const auto& item : read_list(&node)) {
    if (item.text().find_first_of("/+#[]") != std::string::npos) {
      item.fail(
          fmt::format(R"(links takes the name after "connection" in Mosquitto's configuration, not "{}")",
                      printable(item.text())));
    }
    names.push_back(item.text());
  }
  return names;
}

std::string read_broker_password(const Entry& entry) {
  const auto password = read_secret(entry, "password");
  return password.empty() && entry.section.find("username") ? read_null_secret(entry.section, "password")
                                                            : password;
}

std::string read_tls_file(const Entry& entry, const Config& config) {
  const auto* node = entry.node;
  if (!node || node->text().empty()) return {};
  const auto path = read_path(*node, entry.environment);
  if (access(path.c_str(), R_OK) != 0) node->fail(describe_unreadable(path, errno));
  if (!config.mqtt.server.tls) {
    node->fail(
        fmt::format("{} is for TLS, which the server must ask for with mqtts:// or wss://", node->key));
  }
  return path;
}

std::string read_key_file(const Entry& entry, const Config& config) {
  auto path = read_tls_file(entry, config);
  if (!path.empty() && config.mqtt.cert_file.empty()) entry.node->fail("key_file needs cert_file");
  return path;
}

std::string find_password_typo(const Node& section, const std::string& password) {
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

}  // namespace dell2mqtt::config
