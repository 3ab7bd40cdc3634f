#pragma once

#include <filesystem>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// The readers of the configuration's sections. Each throws a UsageError with the place and the cause.

/// Lays the environment, and then the flags, over the file's tree. An error then names the variable or the
/// flag.
void apply_overrides(yaml::Node& root, const Flags& flags, const Environment& environment);

mqtt::Options read_broker(const yaml::Node& section, const Environment& environment);
Web read_web(const yaml::Node& section, const Environment& environment);
std::vector<Display> read_displays(const yaml::Node& section,
                                   const std::shared_ptr<catalog::Catalog>& catalog,
                                   const Environment& environment);

/// From a section's `password` or `password_file`. Where one `is_wanted`, "null" and "~" are passwords too.
std::string read_password(const yaml::Node& section, bool is_wanted, const Environment& environment);
/// Expands "~", takes backslashes for slashes, and starts a relative path at the file that gives it.
std::filesystem::path read_path(const yaml::Node& node, const Environment& environment);
/// A display's, a group's or a bridge's.
std::string read_id(const yaml::Node& node, const std::string& text);
/// For text of the user's own choice, such as "Room #1", that YAML may have cut short.
void warn_of_comment(const yaml::Node& node);
/// A name for people: one line, of a modest length.
std::string read_label(const yaml::Node& node);

/// Calls `read` and gives its UsageError the node's place.
template <class Read>
auto at(const yaml::Node& node, const Read& read) {
  const auto& text = node.text();
  try {
    return read(text);
  } catch (const UsageError& error) {
    node.fail(error.what());
  }
}

}  // namespace dell2mqtt::config
