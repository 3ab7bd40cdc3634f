#pragma once

#include <string>
#include <string_view>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::discovery {

/// Block-style YAML under a comment. Text that any YAML reader could take for something else is quoted.
std::string to_yaml(const Json& document, std::string_view comment);

}  // namespace dell2mqtt::discovery
