#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// Warnings of variables, files and displays that look meant for the bridge, but aren't read.

std::vector<std::string> unknown_variables(const Environment& environment);
/// For a folder without a dell2mqtt.yaml. One that `is_ours` holds no other program's configuration.
std::vector<std::string> misnamed_files(const std::filesystem::path& folder, bool is_ours);
/// For a folder that may hold a saved file, if this user can't enter it.
std::vector<std::string> closed_state_dir(const std::filesystem::path& folder);
/// For a saved display that is left out since it lacks its model or its port. There is none for one that only
/// added keys to a display in the user's file.
std::vector<std::string> incomplete_display(const yaml::Node& display, const std::filesystem::path& file);

}  // namespace dell2mqtt::config
