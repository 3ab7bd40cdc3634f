#pragma once

#include <optional>
#include <string>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

// After an outage, TCP delivers what was sent during it. So each answer gives the bridge's clock in this
// header, and the page's requests say what that clock read as they were sent.
inline constexpr auto kClockHeader = "Dell2mqtt-Clock";

/// In milliseconds.
std::string clock_reading(Time now);
/// The refusal of a request that would change something, and was sent too long ago.
std::optional<Response> refuse_if_old(const Request& request, Time now);

}  // namespace dell2mqtt::web
