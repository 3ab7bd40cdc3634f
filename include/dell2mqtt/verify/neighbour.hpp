#pragma once

#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::verify {

/// The value one step away. A number goes down if it can, so that nothing gets louder. Unknown if there is no
/// other value.
catalog::Value neighbour_of(const catalog::Unit& unit, const catalog::Setting& setting,
                            const catalog::Value& value);

}  // namespace dell2mqtt::verify
