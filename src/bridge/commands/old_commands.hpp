#pragma once

#include <string>
#include <vector>

#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::bridge {

/// Tells a command that has just been sent from an old one that a broker replays.
///
/// The client marks what our own broker may have stored. But a linked broker replays each time that its link
/// returns, and that looks like a new command. So every retained command is cleared once we have seen it. In
/// case that didn't reach the other broker, none is believed just after Mosquitto says that a link is up, if
/// the user has named that link as one that carries commands.
class OldCommands {
 public:
  static constexpr auto kLinkStates = "$SYS/broker/connection/+/state";

  /// It is logged once for each subject.
  struct Warning {
    std::string subject;
    std::string text;
  };

  /// The link that a message on kLinkStates says is up. Empty for any other message.
  static std::string link_up_in(const mqtt::Message& message);
  static bool is_named(const std::string& link, const std::vector<std::string>& names);
  void link_came_up(const std::string& link, Time now);
  /// The link that may have replayed the command, or queued it for as long as it was down. Empty if none.
  std::string link_that_may_have_kept(const mqtt::Message& command, Time now) const;

  /// Whether the broker should be left with an empty message in its place.
  static bool must_clear(const mqtt::Message& command, const mqtt::BrokerCapabilities& capabilities);
  /// The warning for a command that the broker may have stored.
  static Warning warning(const mqtt::Message& command, const mqtt::BrokerCapabilities& capabilities);

 private:
  std::string link_;
  Time linked_ = Time::min();
};

}  // namespace dell2mqtt::bridge
