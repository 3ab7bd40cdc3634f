#pragma once

#include <string>

#include "dell2mqtt/bridge/displays.hpp"

namespace dell2mqtt::bridge {

/// The payload of the health topic. docs/topics.md gives its shape.
std::string health_payload(Duration uptime, const Displays& displays);
/// The ids in such a payload, which anyone may have written.
std::vector<std::string> displays_in_health(std::string_view payload);
/// The payload of a display's info topic. `unit` has what is known of its options and its reads.
Json info_of(const config::Display& display, const catalog::Unit& unit, const std::string& bridge_id);
/// The bridge that a display's retained `info` names. Empty if it names none.
std::string bridge_id_in_info(std::string_view info);
/// One display's part of the health.
Json health_of(const display::Display& display);

}  // namespace dell2mqtt::bridge
