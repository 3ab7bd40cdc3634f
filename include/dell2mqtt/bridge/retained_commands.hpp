#pragma once

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/mqtt/message.hpp"

namespace dell2mqtt::bridge {

/// Tells a command that has just been sent with the retain flag from an old one that a broker replays.
///
/// A broker replays when we subscribe, and a linked broker does each time that its link returns. The second
/// kind looks like a new command. So every retained command is cleared once we have seen it, and in case that
/// didn't reach the other broker, none is believed just after Mosquitto says that a link is up.
class RetainedCommands {
 public:
  static constexpr auto kLinkStates = "$SYS/broker/connection/+/state";

  enum class Verdict { Run, RunAndClear, IgnoreAndClear };

  /// From now on, and until set otherwise, the flag is on only because we have subscribed.
  void expect_replays() { replays_until_ = kNever; }
  /// From now on the flag comes as it was published.
  void expect_live() { replays_until_ = {}; }

  /// Whether the message is about a link, and not a command.
  bool take_link_state(const mqtt::Message& message, Time now);
  Verdict judge(const mqtt::Message& command, Time now) const;

 private:
  Time replays_until_ = kNever;
};

}  // namespace dell2mqtt::bridge
