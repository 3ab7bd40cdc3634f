#pragma once

#include <set>
#include <string>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/displays.hpp"

namespace dell2mqtt::bridge {

/// What other clients publish under our displays that is no command. It puts right what would show a false
/// state, and names the topic that was probably meant.
class Strays {
 public:
  Strays(loop::Loop& loop, const Topics& topics, const Displays& displays)
      : topics_(topics), displays_(displays), timer_(loop, [this] { put_right(); }) {}

  /// Give it each message that is new.
  void take(const mqtt::Message& message);

 private:
  void take_value(DisplayTopics& display, const std::string& leaf, const mqtt::Message& message);
  void put_right();

  const Topics& topics_;
  const Displays& displays_;
  loop::Timer timer_;
  std::set<std::string> overwritten_;  ///< The displays' ids.
  Time next_turn_;
  log::OnceEach warnings_;
};

}  // namespace dell2mqtt::bridge
