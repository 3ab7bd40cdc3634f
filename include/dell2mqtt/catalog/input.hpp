#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <variant>

#include "dell2mqtt/catalog/unit.hpp"

namespace dell2mqtt::catalog {

/// The other state of a switch.
struct Toggle {};
/// Moves a number by so many of its steps, or a select by so many options. Down and back are negative.
struct Nudge {
  std::int64_t steps = 0;
};
struct Press {};
/// Says what the setting would have taken.
struct Invalid {
  std::string message;
};

using Input = std::variant<Value, Toggle, Nudge, Press, Invalid>;

/// Reads what a user sent to a setting. docs/topics.md lists the forms.
Input parse_input(const Unit& unit, const Setting& setting, std::string_view text);

/// Whether the text is this label or name, as a select compares them.
bool is_name(std::string_view text, std::string_view name);
/// For "next" and "previous".
std::optional<Nudge> parse_turn(std::string_view text);

/// The value that an input leads to. A number stops at its ends, and a select wraps round. Only a select's
/// `present` may be unknown: it then starts from an end. The result is unknown if it has no option to go to.
Value resolve(const Unit& unit, const Setting& setting, const Input& input, const Value& present);

/// "0 to 100 in steps of 10", "ON, OFF or toggle", or a list of labels.
std::string describe_values(const Unit& unit, const Setting& setting);
/// Names the one of these keys that was probably meant, or else says how to list the model's.
std::string hint_for_key(std::string_view key, const std::vector<std::string>& keys, std::string_view model);
/// Says that a model lacks a key, and names the nearest that it has.
std::string unknown_setting(const Model& model, std::string_view key);
/// For a key that isn't in the display's `allow`.
std::string guarded_message(std::string_view key);

}  // namespace dell2mqtt::catalog
