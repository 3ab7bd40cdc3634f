#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::catalog {

/// A number as a number, the rest as text, and unknown as null.
Json to_json(const Value& value);

/// The model, and each setting's kind, range or options, and evidence. docs/topics.md gives the shape.
Json describe(const Unit& unit);

}  // namespace dell2mqtt::catalog
