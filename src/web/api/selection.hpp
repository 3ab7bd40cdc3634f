#pragma once

#include <variant>

#include "dell2mqtt/bridge/displays.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

// A selection is a request's {"displays": [...], "scene": {...}}.

/// Each display once, or else the answer that refuses the request.
std::variant<std::vector<bridge::DisplayRunner*>, Response> read_selection(const Json& body,
                                                                           const bridge::Displays& displays);

/// What its scene would change on each display, and what each would skip. Nothing is sent.
Response preview_selection(const Json& body, const bridge::Displays& displays);

}  // namespace dell2mqtt::web
