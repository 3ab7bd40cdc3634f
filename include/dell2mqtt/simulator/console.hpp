#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/simulator/station.hpp"

namespace dell2mqtt::simulator {

using Stations = std::vector<std::unique_ptr<Station>>;

/// Obeys one line, such as "set brightness 40" or "fault lost=once", and gives the answer: "ok", "ok" and a
/// value, or "error" and the cause. docs/simulator.md lists the commands.
std::string obey(const Stations& stations, std::string_view line);

/// Faults::set(), with a check of the key that the fault names.
void set_fault(PacedDisplay& display, std::string_view text);

}  // namespace dell2mqtt::simulator
