#pragma once

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::display {

struct Problem {
  std::string key;  ///< "offline", "model", or an alert's.
  std::string text;
};

/// What is wrong with the display now. One that is offline has only that problem.
std::vector<Problem> problems_of(const Display& display);

/// Suggested changes to the display's configuration: a list of objects with "key", "value" and "reason".
Json advice_for(const Display& display);

}  // namespace dell2mqtt::display
