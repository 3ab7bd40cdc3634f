#include <unistd.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/sections.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

/// Every key outside displays.
constexpr std::array kOverridable{
    "mqtt.server",
    "mqtt.client_id",
    "mqtt.username",
    "mqtt.password",
    "mqtt.password_file",
    "mqtt.base_topic",
    "mqtt.ca_file",
    "mqtt.cert_file",
    "mqtt.key_file",
    "mqtt.verify",
    "mqtt.heartbeat",
    "homeassistant.enabled",
    "homeassistant.discovery_prefix",
    "homeassistant.status_topic",
    "web.listen",
    "web.password",
    "web.password_file",
    "web.trusted_proxy",
    "web.url",
    "bridge_id",
    "log_level",
    "models_dir",
};

std::string variable_for(std::string path) {
  for (char& c : path) c = c == '.' ? '_' : static_cast<char>(std::toupper(c));
  return "DELL2MQTT_" + path;
}

Node& entry(Node& map, const std::string& key, const std::string& origin) {
  map.entries();
  map.type = Node::Type::Map;
  const auto found = std::ranges::find(map.children, key, &Node::key);
  if (found != map.children.end()) return *found;
  return map.children.emplace_back(Node{.key = key, .file = std::make_shared<const std::string>(origin)});
}

/// Empty text overrides nothing.
void set(Node& map, const std::string& key, const std::string& text, const std::string& origin) {
  if (text.empty()) return;
  entry(map, key, origin) = {Node::Type::Scalar, key, text, {}, std::make_shared<const std::string>(origin)};
  // Either way of giving the password overrides the other in the file.
  if (!key.starts_with("password")) return;
  std::erase_if(map.children,
                [](const Node& node) { return node.key.starts_with("password") && node.line > 0; });
}

void set_path(Node& root, const std::string& path, const std::string& text, const std::string& origin) {
  if (text.empty()) return;
  const auto keys = split(path, '.');
  set(keys.size() > 1 ? entry(root, keys.front(), origin) : root, keys.back(), text, origin);
}

void override_display(Node& display, const Flags& flags) {
  if (flags.baud) set(display, "baud", std::to_string(*flags.baud), "--baud");
  if (flags.silent_standby) set(display, "silent_standby", "true", "--silent-standby");
  if (flags.allow.empty()) return;
  auto& allow = entry(display, "allow", "--allow");
  allow.children = allow.items();
  allow.type = Node::Type::List;
  for (const auto& name : flags.allow) {
    allow.children.push_back(
        {Node::Type::Scalar, "allow", name, {}, std::make_shared<const std::string>("--allow")});
  }
}

}  // namespace

Environment process_environment() {
  Environment environment;
  for (char** variable = environ; *variable; ++variable) {
    const std::string_view text = *variable;
    const auto equals = text.find('=');
    if (equals != std::string_view::npos) {
      environment.emplace(text.substr(0, equals), text.substr(equals + 1));
    }
  }
  return environment;
}

void apply_overrides(Node& root, const Flags& flags, const Environment& environment) {
  for (const auto* path : kOverridable) {
    const auto variable = environment.find(variable_for(path));
    if (variable == environment.end()) continue;
    // A Compose list and "docker --env-file" leave quotes on. In a password they may be meant.
    const auto& text = variable->second;
    const bool is_password = std::string_view(path).ends_with(".password");
    set_path(root, path, is_password ? text : std::string(unquote(text)), variable->first);
  }
  set_path(root, "mqtt.server", flags.server, "--server");
  set_path(root, "log_level", flags.log_level, "--log-level");
  set_path(root, "models_dir", flags.models_dir, "--models-dir");

  if (!flags.port.empty()) {
    const auto id = flags.id.empty() ? catalog::model_id(flags.model) : flags.id;
    auto& display = entry(entry(root, "displays", "--port"), id, flags.id.empty() ? "--model" : "--id");
    set(display, "model", flags.model, "--model");
    set(display, "port", flags.port, "--port");
  }
  if (!root.find("displays") || root.find("displays")->type != Node::Type::Map) return;
  for (auto& display : entry(root, "displays", "").children) override_display(display, flags);
}

}  // namespace dell2mqtt::config
