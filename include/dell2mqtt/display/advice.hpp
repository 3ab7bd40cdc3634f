#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::display {

/// Suggested changes to the display's configuration: a list of objects with "key", "value" and "reason".
Json advice_for(const Display& display);

}  // namespace dell2mqtt::display
