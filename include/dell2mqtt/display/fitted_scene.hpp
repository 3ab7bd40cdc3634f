#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/command.hpp"

namespace dell2mqtt::display {

/// The part of a scene that one unit can take, for a scene that was made for other units too.
struct FittedScene {
  std::string payload;  ///< Empty if nothing is left to set.
  Reasons skipped;      ///< Unknown and read-only values aren't among them.
};

FittedScene fit_scene(const catalog::Unit& unit, const Json& scene);

}  // namespace dell2mqtt::display
