#pragma once

#include <string>
#include <string_view>
#include <variant>

#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::catalog {

/// The other state of a switch.
struct Toggle {};
/// One step of a number: 1 for up, -1 for down.
struct Nudge {
  int direction = 0;
};
struct Press {};
/// Says what the setting would have taken.
struct Invalid {
  std::string message;
};

using Input = std::variant<Value, Toggle, Nudge, Press, Invalid>;

/// Reads what a user sent to a setting. docs/topics.md lists the forms.
Input parse_input(const Unit& unit, const Setting& setting, std::string_view text);

/// "0 to 100 in steps of 10", "ON, OFF or toggle", or a list of labels.
std::string describe_values(const Unit& unit, const Setting& setting);

}  // namespace dell2mqtt::catalog
