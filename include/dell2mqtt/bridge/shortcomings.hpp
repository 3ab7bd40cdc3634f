#pragma once

#include <string>

#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::bridge {

/// Logs what the bridge can't do on a broker with these traits, and again only if that changes.
class Shortcomings {
 public:
  void report(const mqtt::BrokerCapabilities& traits);
  /// The client logs these itself. An empty one ends it.
  void take_refusal(const std::string& text) { refusal_ = text; }
  /// What was last reported, if a user loses something by it.
  const std::string& warning() const { return refusal_.empty() ? warning_ : refusal_; }

  bool says_nothing_arrives() const { return says_nothing_arrives_; }

 private:
  std::string reported_;
  std::string warning_;
  std::string refusal_;
  bool says_nothing_arrives_ = false;
};

}  // namespace dell2mqtt::bridge
