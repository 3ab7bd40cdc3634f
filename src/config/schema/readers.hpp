#pragma once

#include <filesystem>
#include <set>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {

// The readers that the tables of keys name. Each throws a UsageError with the place and the cause.

// broker.cpp
mqtt::Server read_server(const yaml::Node& node);
std::string read_broker_password(const Entry& entry);
std::string read_tls_file(const Entry& entry, const Config& config);
std::string read_key_file(const Entry& entry, const Config& config);
std::vector<std::string> read_links(const yaml::Node& node);
/// A hint at a likely mistake in the password, such as quotes around it. It never quotes the password.
std::string find_password_typo(const yaml::Node& section, const std::string& password);

// web.cpp
Endpoint read_listen(const yaml::Node& node);
std::string read_web_password(const Entry& entry);
std::string read_password_hash(const Entry& entry);
std::string read_token(const Entry& entry, const Config& config);
std::string read_token_hash(const Entry& entry);
/// Why the password or the token can't be sent in an HTTP header. Empty if it can.
std::string find_header_fault(std::string_view name, std::string_view secret);
std::string read_proxy(const yaml::Node& node);
std::string read_url(const yaml::Node& node);
std::vector<std::string> read_origins(const yaml::Node& node);
/// Refuses a console that listens on the network with no password and no trusted proxy.
void check_protected(const yaml::Node& section, const Web& web);

// displays.cpp
std::vector<Display> read_displays(const Entry& entry, const Config& config);
const catalog::Model* read_model(const Entry& entry, const Display& display);
link::Address read_port(const Entry& entry);
std::string read_name(const Entry& entry, const Display& display);
unsigned read_baud(const Entry& entry, const Display& display);
std::vector<std::string> read_groups(const yaml::Node& node);
std::set<std::string> read_allow(const Entry& entry, const Display& display);
bool read_silent_standby(const Entry& entry, const Display& display);
std::string read_serial_number(const Entry& entry, const Display& display);

// inputs.cpp
std::map<std::string, std::string> read_sources(const Entry& entry, const Display& display);
std::set<std::string> read_hidden_sources(const Entry& entry, const Display& display);

// scenes.cpp
std::vector<catalog::SavedScene> read_scenes(const Entry& entry, const Display& display);

// values.cpp
/// From the section's key `name`, or from the file that `<name>_file` gives.
std::string read_secret(const Entry& entry, const std::string& name);
/// What stands after a secret's key that YAML has read as nothing, such as "null" or "~". It refuses a secret
/// that YAML has taken for a comment or an anchor.
std::string read_null_secret(const yaml::Node& section, const std::string& name);
/// Expands "~", takes backslashes for slashes, and starts a relative path at the file that gives it.
std::filesystem::path read_path(const yaml::Node& node, const Environment& environment);
std::filesystem::path read_state_dir(const Entry& entry);
/// Also adds the folder's models to the catalogue.
std::filesystem::path read_models_dir(const Entry& entry, const Config& config);
/// A list, or one text with commas. Nothing for a null `node`.
std::vector<yaml::Node> read_list(const yaml::Node* node);
/// Checks the id of a display, a group or a bridge.
std::string read_id(const yaml::Node& node, const std::string& text);
/// Checks the id of a display or a group. It is a level of their topics, so it can't be "bridge".
std::string read_topic_id(const yaml::Node& node, const std::string& text);
/// Empty text leaves the default.
std::string read_bridge_id(const yaml::Node& node);
std::string read_topic(const yaml::Node& node);
std::string read_log_level(const yaml::Node& node);
/// For text of the user's own choice, such as "Room #1", that YAML may have cut short.
void warn_of_comment(const yaml::Node& node);
/// A name for people: one line, of a modest length.
std::string read_label(const yaml::Node& node);

struct TimeWithin {
  Duration shortest;
  Duration longest;

  Duration operator()(const yaml::Node& node) const;
};

/// Calls `read` and gives its UsageError the node's place.
template <class Read>
auto read_at(const yaml::Node& node, const Read& read) {
  const auto& text = node.text();
  try {
    return read(text);
  } catch (const UsageError& error) {
    node.fail(error.what());
  }
}

}  // namespace dell2mqtt::config
