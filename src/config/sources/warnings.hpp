#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// Warnings of variables and files that look meant for the bridge, but aren't read.

std::vector<std::string> unknown_variables(const Environment& environment);
/// For a folder without a dell2mqtt.yaml. One that `is_ours` holds no other program's configuration.
std::vector<std::string> misnamed_files(const std::filesystem::path& folder, bool is_ours);
/// For a folder that may hold a saved file, if this user can't enter it.
std::vector<std::string> closed_state_dir(const std::filesystem::path& folder);

}  // namespace dell2mqtt::config
