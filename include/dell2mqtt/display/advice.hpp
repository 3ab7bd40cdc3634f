#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::display {

/// The keys that the display's diagnoses name, in a list: each "key" with its "value" and the "reason".
Json advice_for(const Display& display);

}  // namespace dell2mqtt::display
