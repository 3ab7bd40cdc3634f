#pragma once

#include <string>

#include "dell2mqtt/mqtt/traits.hpp"

namespace dell2mqtt::bridge {

/// Logs what the bridge can't do on a broker with these traits, and again only if that changes.
class Shortcomings {
 public:
  void report(const mqtt::Traits& traits);

 private:
  std::string reported_;
};

}  // namespace dell2mqtt::bridge
