#pragma once

#include <string>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/origins.hpp"

namespace dell2mqtt::config {

// A configuration for people, without its secrets. docs/console.md gives the shapes.

Json to_json(const Shown& value);

/// Each key outside the displays, or each of one display's, by path: its value and where that comes from.
Json describe_keys(const Config& config);
Json describe_keys(const Display& display, const Origins& origins);

/// The pieces of a file that has each key that is set: first all up to "displays:", and then each display.
std::string to_yaml(const Config& config);
std::string to_yaml(const Display& display, const Origins& origins);

/// A JSON Schema of the user's file, with the models of this catalogue.
Json json_schema(const catalog::Catalog& catalog);

}  // namespace dell2mqtt::config
