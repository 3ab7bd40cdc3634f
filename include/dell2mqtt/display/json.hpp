#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/command.hpp"
#include "dell2mqtt/display/store.hpp"

namespace dell2mqtt::display {

using Values = std::vector<std::pair<std::string, catalog::Value>>;

/// As one object.
Json to_object(const Values& values);
Json to_object(const Reasons& reasons);
std::string to_json(const Values& values);
/// With a `display`, the result says whose it is.
std::string to_json(const Result& result, std::string_view display = {});

/// What a command asks for, with secrets and raw bytes masked. A value that is invalid is unknown.
Values values_in(const Command& command, const catalog::Unit& unit);
/// Every setting that has a state, as it is published.
Values state_of(const Store& store);
/// The same with the model's own names for its sources, which every unit takes.
Values backup_of(const Store& store);

/// The values of a published state that this unit's settings can have. It passes over all else.
std::vector<std::pair<const catalog::Setting*, catalog::Value>> parse_state(const catalog::Unit& unit,
                                                                            std::string_view payload);

}  // namespace dell2mqtt::display
