#pragma once

#include <map>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::web {

/// What is wrong with each display now, and since when. It reads no clock.
class Problems {
 public:
  void update(const std::string& id, const display::Display& display, Time now);
  void forget_unless(const std::function<bool(const std::string& id)>& exists);

  /// docs/console.md gives the shape.
  Json of(const std::string& id, Time now) const;

 private:
  struct Problem {
    std::string key;  ///< "offline", "model", or a setting's.
    std::string text;
    Time since;
  };

  static std::vector<Problem> find(const display::Display& display, Time now);

  std::map<std::string, std::vector<Problem>> problems_;
};

}  // namespace dell2mqtt::web
