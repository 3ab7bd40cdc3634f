#include "config/sources/layers.hpp"

#include <unistd.h>

#include <algorithm>

#include "config/schema/encryption_key.hpp"
#include "config/schema/readers.hpp"
#include "config/sources/warnings.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/config/saved.hpp"

namespace dell2mqtt::config {
namespace {

namespace fs = std::filesystem;
using yaml::Node;

constexpr auto kSystemFile = "/etc/dell2mqtt/dell2mqtt.yaml";
constexpr auto kSystemStateDir = "/var/lib/dell2mqtt";
/// Only the add-on sets it. It names a file with the broker that Home Assistant's Supervisor offers, if any.
constexpr auto kSupervisorVariable = "DELL2MQTT_SUPERVISOR_BROKER";

std::optional<fs::path> find_file(const Flags& flags) {
  if (!flags.config_file.empty()) return flags.config_file;
  for (const auto* path : {"dell2mqtt.yaml", kSystemFile}) {
    std::error_code error;
    if (fs::exists(fs::symlink_status(path, error)) || error == std::errc::permission_denied) return path;
  }
  return std::nullopt;
}

bool is_own_file(const std::optional<fs::path>& file) {
  std::error_code ignored;
  return file && !fs::equivalent(*file, kSystemFile, ignored);
}

/// Two bridges on one machine have a file each, and so never share a folder by accident.
fs::path default_state_dir(const std::optional<fs::path>& file, const Environment& environment) {
  if (is_own_file(file)) return fs::absolute(*file).lexically_normal().replace_extension(".state");
  if (access(kSystemStateDir, X_OK) == 0) return kSystemStateDir;
  for (const auto& [variable, rest] :
       {std::pair{"XDG_STATE_HOME", "dell2mqtt"}, {"HOME", ".local/state/dell2mqtt"}}) {
    const auto found = environment.find(variable);
    if (found != environment.end() && access(found->second.c_str(), X_OK) == 0)
      return fs::path(found->second) / rest;
  }
  return {};
}

Node* entry_of(Node& map, const std::string& key) {
  const auto found = std::ranges::find(map.children, key, &Node::key);
  return found == map.children.end() ? nullptr : &*found;
}

bool has_password(const Node& section) {
  // YAML reads some passwords as null.
  return std::ranges::any_of(section.children, [](const Node& node) {
    return node.key.starts_with("password") &&
           (!node.is_null() || (!node.scalar.empty() && !node.scalar.starts_with('#')));
  });
}

/// Gives `upper` each key that it lacks. A password or a token is one key, however it is given, and so are a
/// display's sources and its scenes.
void add_missing_keys(Node& upper, Node lower) {
  if (upper.is_null()) {
    upper = std::move(lower);
    return;
  }
  if (upper.type != Node::Type::Map || lower.type != Node::Type::Map) return;
  const bool keeps_password = has_password(upper);
  const bool keeps_token = upper.key == "web" && (upper.find("token") || upper.find("token_file"));
  std::vector<Node> added;
  for (auto& node : lower.children) {
    auto* same = entry_of(upper, node.key);
    if (keeps_password && upper.key != "displays" && node.key.starts_with("password")) continue;
    if (keeps_token && node.key.starts_with("token")) continue;
    if (!same) {
      added.push_back(std::move(node));
    } else if (same->is_null() || (node.key != "sources" && node.key != "scenes") ||
               upper.key == "displays") {
      add_missing_keys(*same, std::move(node));
    }
  }
  std::ranges::move(added, std::back_inserter(upper.children));
}

/// A saved entry with no model or port only adds to a display in the user's file, which may have gone.
bool is_left_out(const Node& display, const Node& locked) {
  const bool is_users = locked.find("displays") && locked.find("displays")->find(display.key);
  return !is_users && !(display.find("model") && display.find("port"));
}

/// Takes out the saved keys that no longer apply, since the user's file has changed.
void drop_obsolete_keys(Node& saved, const Node& locked) {
  const auto* users_displays = locked.find("displays");
  if (auto* displays = entry_of(saved, "displays")) {
    std::erase_if(displays->children, [&](const Node& display) { return is_left_out(display, locked); });
    for (auto& display : displays->children) {
      const auto* users =
          users_displays && display.find("encryption_key") ? users_displays->find(display.key) : nullptr;
      if (users && !takes_saved_key(*users))
        std::erase_if(display.children, [](const Node& node) { return node.key == "encryption_key"; });
    }
  }
  auto* broker = entry_of(saved, "mqtt");
  const auto* users_broker = locked.find("mqtt");
  // A password is saved with the server for which it was typed, and goes to no other.
  if (broker && users_broker && users_broker->find("server") && server_in(broker) != server_in(users_broker))
    std::erase_if(broker->children, [](const Node& node) { return node.key == "password"; });
}

bool names_server(const Node& root) { return root.find("mqtt") && root.find("mqtt")->find("server"); }

}  // namespace

mqtt::Server server_in(const Node* section) {
  const auto* server = section ? section->find("server") : nullptr;
  return server ? read_server(*server) : mqtt::Server();
}

bool Layers::is_addon() const { return environment.contains(kSupervisorVariable); }

fs::path Layers::saved_file() const { return state_dir.empty() ? "" : state_dir / kSavedName; }

Node Layers::locked() const {
  auto root = file.value_or(Node());
  apply_bridge_overrides(root, flags, environment);
  root.entries();
  root.type = Node::Type::Map;
  copy_keys_from_urls(root);
  return root;
}

Node Layers::merged() const {
  auto root = locked();
  auto lower = to_tree(saved, saved_file());
  drop_obsolete_keys(lower, root);
  add_missing_keys(root, std::move(lower));
  if (supervisors_broker && !names_server(root)) add_missing_keys(root, *supervisors_broker);
  apply_display_flags(root, flags);
  return root;
}

Layers read_layers(const Flags& flags, const Environment& environment) {
  Layers layers{flags, environment};
  const auto file = find_file(flags);
  if (file) layers.file = yaml::read_file(*file);
  const auto root = layers.locked();
  layers.state_dir = read_state_dir({root, root.find("state_dir"), environment});
  const auto warn = [&](const std::vector<std::string>& warnings) {
    std::ranges::copy(warnings, std::back_inserter(layers.warnings));
  };
  const bool has_default_state_dir = layers.state_dir.empty();
  if (has_default_state_dir) layers.state_dir = default_state_dir(file, environment);
  if (!layers.state_dir.empty()) layers.saved = read_saved(layers.saved_file());
  if (layers.saved.is_null() && has_default_state_dir && !is_own_file(file))
    warn(closed_state_dir(kSystemStateDir));
  if (layers.saved.is_null() && !file) {
    warn(misnamed_files(".", false));
    warn(misnamed_files(fs::path(kSystemFile).parent_path(), true));
  }
  if (flags.needs_saved_file && layers.saved.is_null()) {
    throw UsageError(layers.saved_file().string() +
                     " is missing; put it back, or restart the bridge to do without all that was saved");
  }
  if (const auto saved = to_tree(layers.saved, layers.saved_file()); saved.find("displays")) {
    for (const auto& display : saved.find("displays")->children) {
      if (is_left_out(display, root)) warn(incomplete_display(display, layers.saved_file()));
    }
  }
  if (layers.is_addon()) layers.supervisors_broker = yaml::read_file(environment.at(kSupervisorVariable));
  return layers;
}

}  // namespace dell2mqtt::config
