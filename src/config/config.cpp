#include "dell2mqtt/config/config.hpp"

#include "dell2mqtt/config/readers.hpp"

namespace dell2mqtt::config {
namespace {

namespace fs = std::filesystem;
using yaml::Node;

constexpr auto kBridgeWithNoDisplay = "dell2mqtt";

std::optional<fs::path> find_file(const Flags& flags) {
  if (!flags.config_file.empty()) return flags.config_file;
  for (const auto* path : {"dell2mqtt.yaml", "/etc/dell2mqtt/dell2mqtt.yaml"}) {
    std::error_code error;
    if (fs::exists(path, error) || error == std::errc::permission_denied) return path;
  }
  return std::nullopt;
}

std::string default_bridge_id(const Config& config) {
  if (!config.displays.empty()) return config.displays.front().id;
  return config.web.listen ? kBridgeWithNoDisplay : "";
}

Config read(Node root, const Flags& flags, const Environment& environment) {
  apply_overrides(root, flags, environment);
  Config config{.catalog = std::make_shared<catalog::Catalog>()};
  read_keys(root, environment, config);

  // What depends on keys further down the table.
  if (const auto* broker = root.find("mqtt"))
    config.mqtt.password_doubt = find_doubt(*broker, config.mqtt.password);
  if (const auto* web = root.find("web")) check_guarded(*web, config.web);
  if (config.topics.bridge_id.empty()) config.topics.bridge_id = default_bridge_id(config);
  return config;
}

}  // namespace

mqtt::Options Config::connection(const std::string& id_suffix) const {
  auto options = mqtt;
  if (options.client_id.empty()) options.client_id = topics.default_client_id();
  options.client_id += id_suffix;
  options.trial_topic = topics.bridge("trial");
  return options;
}

Config load(const Flags& flags, const Environment& environment) {
  if (flags.port.empty() != flags.model.empty()) throw UsageError("--port and --model go together");
  if (!flags.port.empty()) return read({}, flags, environment);
  const auto file = find_file(flags);
  if (!file) {
    throw UsageError(
        "there is no ./dell2mqtt.yaml and no /etc/dell2mqtt/dell2mqtt.yaml; give --config FILE, or "
        "--port PORT and --model MODEL");
  }
  return load(yaml::read_file(*file), flags, environment);
}

Config load(yaml::Node file, const Flags& flags, const Environment& environment) {
  const Node start{.file = file.file, .line = 1};
  auto config = read(std::move(file), flags, environment);
  // The console is where the first one can be found.
  if (config.displays.empty() && !config.web.listen)
    start.fail("the file needs \"displays\", each with its model and port");
  return config;
}

Config load_if_present(const Flags& flags, const Environment& environment) {
  const auto file = find_file(flags);
  return read(file ? yaml::read_file(*file) : Node(), flags, environment);
}

Config load_without_file(const Flags& flags, const Environment& environment) {
  return read({}, flags, environment);
}

}  // namespace dell2mqtt::config
