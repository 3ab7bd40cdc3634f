#pragma once

#include <string>

#include "dell2mqtt/mqtt/traits.hpp"

namespace dell2mqtt::bridge {

/// Logs what the bridge can't do on a broker with these traits, and again only if that changes.
class Shortcomings {
 public:
  void report(const mqtt::Traits& traits);
  /// What was last reported, if a user loses something by it.
  const std::string& warning() const { return warning_; }

 private:
  std::string reported_;
  std::string warning_;
};

}  // namespace dell2mqtt::bridge
