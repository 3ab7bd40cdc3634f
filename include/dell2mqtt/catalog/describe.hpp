#pragma once

#include <nlohmann/json_fwd.hpp>

#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::catalog {

/// The model, and each setting's kind, range or options, and evidence. docs/topics.md gives the shape.
nlohmann::ordered_json describe(const Unit& unit);

}  // namespace dell2mqtt::catalog
