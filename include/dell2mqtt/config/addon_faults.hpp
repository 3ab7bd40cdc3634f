#pragma once

#include <optional>
#include <string>

#include "dell2mqtt/base/yaml.hpp"

namespace dell2mqtt::config {

/// The add-on's options come in a file that its user never sees. If `fault` starts with a line of that file,
/// this gives it with the option's name in place of the line.
std::optional<std::string> with_option_name(const std::string& fault, const yaml::Node& options);

}  // namespace dell2mqtt::config
