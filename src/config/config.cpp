#include "dell2mqtt/config/config.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>

#include "dell2mqtt/base/file_error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/sections.hpp"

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

std::string read_topic(const Node& node) {
  auto topic = read_label(node);
  while (topic.ends_with('/')) topic.pop_back();
  if (topic.empty() || topic.starts_with('$') || topic.find_first_of("+#") != std::string::npos) {
    node.fail(node.key + " takes a topic with no + or #, and no $ at its start");
  }
  return topic;
}

std::string read_log_level(const Node& node) {
  auto level = lower(trim(node.text()));
  if (level == "warn") return "warning";
  if (std::ranges::count(log::level_names(), level) == 0) {
    node.fail(
        fmt::format("log_level takes one of {}, not \"{}\"", join(log::level_names()), printable(level)));
  }
  return level;
}

void add_models(const Node& node, const fs::path& folder, catalog::Catalog& catalog) {
  std::error_code error;
  const fs::directory_iterator listing(folder, error);
  if (error) node.fail(describe_unreadable(folder, error.value()));
  std::set<std::string> ids;
  for (const auto& path : std::set<fs::path>(fs::begin(listing), fs::end(listing))) {
    const auto extension = lower(path.extension().string());
    if ((extension != ".yaml" && extension != ".yml") || path.filename().string().starts_with('.')) continue;
    auto file = yaml::read_file(path);
    const auto id = read_id(file, catalog::model_id(path.stem().string()));
    if (!ids.insert(id).second) {
      file.fail(fmt::format("another file in this folder is the model \"{}\" too", id));
    }
    catalog.add(id, std::move(file));
  }
  for (const auto& id : ids) catalog.get(id);
}

Config read(Node root, const Flags& flags, const Environment& environment) {
  apply_overrides(root, flags, environment);
  root.allow_only({"mqtt", "homeassistant", "web", "bridge_id", "log_level", "models_dir", "displays"});
  Config config;
  config.catalog = std::make_shared<catalog::Catalog>();
  if (const auto* broker = root.find("mqtt")) {
    config.mqtt = read_broker(*broker, environment);
    if (const auto* base = broker->find("base_topic")) config.topics.base = read_topic(*base);
  }
  if (const auto* section = root.find("homeassistant")) {
    section->allow_only({"enabled", "discovery_prefix", "status_topic"});
    if (const auto* enabled = section->find("enabled")) config.homeassistant = enabled->boolean();
    if (const auto* prefix = section->find("discovery_prefix")) {
      config.topics.discovery_prefix = read_topic(*prefix);
    }
    if (const auto* status = section->find("status_topic")) config.topics.status_topic = read_topic(*status);
  }
  if (const auto* web = root.find("web")) config.web = read_web(*web, environment);
  if (const auto* level = root.find("log_level")) config.log_level = read_log_level(*level);
  if (const auto* folder = root.find("models_dir"); folder && !folder->text().empty()) {
    config.models_dir = read_path(*folder, environment);
    add_models(*folder, config.models_dir, *config.catalog);
  }
  if (const auto* displays = root.find("displays")) {
    config.displays = read_displays(*displays, config.catalog, environment);
  }
  if (config.web.listen) config.topics.bridge_id = kBridgeWithNoDisplay;
  if (!config.displays.empty()) config.topics.bridge_id = config.displays.front().id;
  if (const auto* id = root.find("bridge_id"); id && !id->text().empty()) {
    config.topics.bridge_id = read_id(*id, id->text());
  }
  return config;
}

}  // namespace

mqtt::Options Config::connection(const std::string& id_suffix) const {
  auto options = mqtt;
  if (options.client_id.empty()) options.client_id = topics.default_client_id();
  options.client_id += id_suffix;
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
