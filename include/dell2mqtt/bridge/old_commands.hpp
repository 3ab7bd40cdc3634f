#pragma once

#include <string>

#include "dell2mqtt/mqtt/traits.hpp"

namespace dell2mqtt::bridge {

/// Tells a command that has just been sent from an old one that a broker replays.
///
/// The client marks what our own broker may have stored. But a linked broker replays each time that its link
/// returns, and that looks like a new command. So every retained command is cleared once we have seen it, and
/// in case that didn't reach the other broker, none is believed just after Mosquitto says that a link is up.
class OldCommands {
 public:
  static constexpr auto kLinkStates = "$SYS/broker/connection/+/state";

  /// It is logged once for each subject.
  struct Warning {
    std::string subject;
    std::string text;
  };

  /// Whether the message is about a link, and not a command.
  bool take_link_state(const mqtt::Message& message, Time now);
  bool may_be_old(const mqtt::Message& command, Time now) const;
  /// Whether it may have waited in the other broker for as long as the link was down.
  bool may_have_been_queued(const mqtt::Message& command, Time now) const;

  /// Whether the broker should be left with an empty message in its place.
  static bool must_clear(const mqtt::Message& command, const mqtt::Traits& traits);
  /// For one that may be old.
  static Warning warning(const mqtt::Message& command, const mqtt::Traits& traits);

 private:
  Time linked_ = Time::min();
};

}  // namespace dell2mqtt::bridge
