#pragma once

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

// The routes for one value are for callers that see only a status and a plain text, such as a button box.

/// A 4xx for a wrong request, and a 5xx for a display that has failed.
unsigned http_status(display::Code code);

/// The value as on its topic. It fails for a display that is offline, whose last value may be false by now.
Response value_of(const display::Display& display, const std::string& key);

}  // namespace dell2mqtt::web
