#pragma once

#include <optional>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

/// All that a configuration is made of, as it was read. Each layer wins over those after it.
struct Layers {
  Flags flags{};
  Environment environment{};
  std::optional<yaml::Node> file{};  ///< The user's. In the add-on it is made from the options.
  Json saved{};                      ///< Null if there is none.
  std::optional<yaml::Node> supervisors_broker{};
  std::filesystem::path state_dir{};    ///< Empty if there is no place for one.
  std::vector<std::string> warnings{};  ///< Of files that look meant for the bridge, and aren't read.

  bool is_addon() const;
  /// Whether the console is all that has set it up, if anything has. It is then on, and may edit.
  bool has_console_only() const { return !file && flags.port.empty(); }
  std::filesystem::path saved_file() const;

  /// The flags, the environment and the user's file: what the console can't change.
  yaml::Node locked() const;
  yaml::Node merged() const;
};

/// Reads the files. These throw a UsageError.
Layers read_layers(const Flags& flags, const Environment& environment);
Config load(const Layers& layers);

/// The broker that an "mqtt" section names, which may be missing.
mqtt::Server server_in(const yaml::Node* section);

}  // namespace dell2mqtt::config
