#pragma once

#include <functional>
#include <string>

#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/mqtt/message.hpp"

namespace dell2mqtt::bridge {

/// Warns of linked brokers that pass every message round for ever, so that one command runs without end.
/// The sign is our own `info` of a display, which is published once and keeps coming back.
class BrokerLoop {
 public:
  static constexpr auto kWarning =
      "the bridge's own messages keep coming back. If linked brokers pass them round in a loop, each command "
      "runs again and again; leave only one link between them";

  /// `changed` is called as a loop is found, and as it ends.
  BrokerLoop(loop::Loop& loop, const Topics& topics, std::function<void()> changed)
      : topics_(topics), changed_(std::move(changed)), timer_(loop, [this] { end(); }) {}

  /// Give it every message.
  void take(const mqtt::Message& message);
  /// With no connection, silence doesn't show that it has ended.
  void pause() { timer_.cancel(); }
  void resume();
  bool is_found() const { return is_found_; }

 private:
  void end();

  const Topics& topics_;
  std::function<void()> changed_;
  loop::Timer timer_;
  std::string topic_;  ///< The one whose returns are counted.
  int returns_ = 0;
  bool is_found_ = false;
};

}  // namespace dell2mqtt::bridge
