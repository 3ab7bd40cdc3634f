#pragma once

#include <map>
#include <string>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/displays.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {

/// Handles messages that other clients publish under our displays and groups, other than commands. If one
/// overwrites or deletes a state, the display publishes its true state again. If one looks like a command
/// on the wrong topic, the log names the right topic.
class ForeignMessages {
 public:
  ForeignMessages(loop::Loop& loop, const Topics& topics, const Displays& displays, const Router& router)
      : topics_(topics),
        displays_(displays),
        router_(router),
        timer_(loop, [this] { publish_corrections(); }) {}

  /// Give it each message that is new.
  void take(const mqtt::Message& message);

 private:
  struct Correction {
    Time due = kNever;
    Time last{};
    bool is_whole = false;  ///< Whether discovery and `info` must be published again too.
  };

  void take_empty(std::string_view target, const mqtt::Message& message);
  void take_overwrite(const DisplayTopics& display, const std::string& leaf, const mqtt::Message& message);
  void take_deletion(const DisplayTopics& display, const std::string& leaf);
  void correct(const std::string& id, Duration delay);
  void publish_corrections();

  const Topics& topics_;
  const Displays& displays_;
  const Router& router_;
  loop::Timer timer_;
  std::map<std::string, Correction> corrections_;  ///< By display.
  log::OnceEach warnings_;
};

}  // namespace dell2mqtt::bridge
