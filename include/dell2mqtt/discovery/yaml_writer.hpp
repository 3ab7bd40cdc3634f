#pragma once

#include <string>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::discovery {

/// One entry of a list that stands under a top-level key. Text stays text, whatever it looks like.
std::string to_yaml_entry(const Json& entry);

}  // namespace dell2mqtt::discovery
