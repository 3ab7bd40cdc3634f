#include "dell2mqtt/config/config.hpp"

#include "config/schema/readers.hpp"
#include "config/sources/layers.hpp"
#include "config/sources/warnings.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/origins.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

constexpr auto kBridgeWithNoDisplay = "dell2mqtt";
/// The systemd service and the Docker image set it. Unlike DELL2MQTT_WEB_LISTEN, it applies only while there
/// is no user's file.
constexpr auto kFirstListenVariable = "DELL2MQTT_FIRST_RUN_LISTEN";

std::string default_bridge_id(const Config& config) {
  if (!config.displays.empty()) return config.displays.front().id;
  return config.web.listen ? kBridgeWithNoDisplay : "";
}

/// Without a user's file, the console is the only way to set anything.
Web default_console(const Environment& environment) {
  const auto given = environment.find(kFirstListenVariable);
  const Node listen{.type = Node::Type::Scalar,
                    .scalar = given == environment.end() ? "127.0.0.1:8232" : given->second,
                    .file = yaml::make_source(kFirstListenVariable)};
  return {.listen = read_listen(listen), .edit = true};
}

void complete_broker(Config& config, const Node& root, const Layers& layers) {
  const auto* broker = root.find("mqtt");
  if (!broker) return;
  config.mqtt.password_doubt = find_password_typo(*broker, config.mqtt.password);
  if (config.mqtt.password.empty() && layers.saved.contains("/mqtt/password"_json_pointer))
    config.mqtt.password_doubt =
        "the password saved in the console is for another server; type it again there";
}

Config read(const Layers& layers, bool is_console_on_by_default) {
  const auto root = layers.merged();
  Config config{.catalog = std::make_shared<catalog::Catalog>()};
  if (is_console_on_by_default) config.web = default_console(layers.environment);
  read_keys(root, layers.environment, config);

  // What depends on other keys, or on the layers.
  auto& web = config.web;
  web.awaits_password = is_console_on_by_default && !web.wants_password() && web.trusted_proxy.empty();
  if (const auto* section = root.find("web")) check_protected(*section, web);
  complete_broker(config, root, layers);
  if (is_console_on_by_default || layers.is_addon())
    config.has_broker = root.find("mqtt") && root.find("mqtt")->find("server");
  // A first run gets a unique id with its first save. Until then it stays off the broker, where it could be
  // mistaken for another bridge with the default id.
  if (is_console_on_by_default && layers.saved.is_null() && config.topics.bridge_id.empty())
    config.has_broker = false;
  config.has_saved_file = !layers.saved.is_null();
  config.passed_over = unknown_variables(layers.environment);
  config.passed_over.insert(config.passed_over.end(), layers.warnings.begin(), layers.warnings.end());
  if (!web.listen && layers.file && layers.file->find("web"))
    config.passed_over.emplace_back(
        R"(the console is off until web.listen has an address, such as "0.0.0.0:8232")");
  if (web.listen && web.has_token() && !web.wants_password())
    config.passed_over.emplace_back(
        "web.token limits nobody, since the console has no password; set web.password too");
  if (config.topics.bridge_id.empty()) config.topics.bridge_id = default_bridge_id(config);
  if (layers.file && layers.file->file) config.file = layers.file->file->name;
  if (!layers.state_dir.empty()) config.state_dir = layers.state_dir;
  // A console runs until the restart, even if a reload takes its address away.
  config.origins = std::make_shared<Origins>(web.listen ? find_origins(layers, root) : Origins());
  return config;
}

/// The path of the option that is written at `place`, such as "displays.den.port".
std::optional<std::string> option_at(const std::string& place, const Node& options) {
  std::vector<std::pair<const Node*, std::string>> left{{&options, ""}};
  while (!left.empty()) {
    const auto [node, path] = left.back();
    left.pop_back();
    if (!path.empty() && node->place() == place) return path.substr(1);
    const bool is_list = node->type == Node::Type::List;
    for (const auto& child : node->children)
      left.emplace_back(&child, is_list ? path : path + '.' + child.key);
  }
  return std::nullopt;
}

Layers layers_for(const Flags& flags, const Environment& environment) {
  if (flags.port.empty() != flags.model.empty()) throw UsageError("--port and --model go together");
  return flags.port.empty() ? read_layers(flags, environment) : Layers{flags, environment};
}

}  // namespace

mqtt::Options Config::connection(const std::string& id_suffix) const {
  auto options = mqtt;
  if (options.client_id.empty()) options.client_id = topics.default_client_id();
  options.client_id += id_suffix;
  options.trial_topic = topics.bridge("trial");
  return options;
}

Config load(const Layers& layers) try {
  auto config = read(layers, layers.has_console_only());
  // Having no display is fine if the console is on, since one can be added there.
  if (config.displays.empty() && !config.web.listen) {
    Node{.file = layers.file->file, .line = 1}.fail(
        "the file needs \"displays\", each with its model and port");
  }
  return config;
} catch (const yaml::Error& error) {
  // The add-on's options come in a file that its user never sees, so name the option in place of the line.
  const auto option = layers.is_addon() && layers.file ? option_at(error.place, *layers.file) : std::nullopt;
  if (option) throw UsageError("the add-on's option " + printable(*option, 120) + ": " + error.cause);
  throw;
}

Config load(const Flags& flags, const Environment& environment) {
  const auto layers = layers_for(flags, environment);
  if (layers.has_console_only() && layers.saved.is_null()) {
    throw UsageError(
        "there is no ./dell2mqtt.yaml and no /etc/dell2mqtt/dell2mqtt.yaml, and the console has saved "
        "nothing; " +
        (layers.warnings.empty() ? "give --config FILE, or --port PORT and --model MODEL"
                                 : join(layers.warnings, "; ")));
  }
  return load(layers);
}

Config load(yaml::Node file, const Flags& flags, const Environment& environment) {
  return load(Layers{flags, environment, std::move(file)});
}

Config load_or_begin(const Flags& flags, const Environment& environment) {
  return load(layers_for(flags, environment));
}

Config load_if_present(const Flags& flags, const Environment& environment) {
  const auto layers = read_layers(flags, environment);
  return read(layers, layers.has_console_only() && !layers.saved.is_null());
}

Config load_without_file(const Flags& flags, const Environment& environment) {
  return read({flags, environment}, false);
}

}  // namespace dell2mqtt::config
