#pragma once

#include "dell2mqtt/bridge/displays.hpp"
#include "dell2mqtt/bridge/reconciler.hpp"

namespace dell2mqtt::bridge {

/// Gives each new display what the broker has retained of it, and then lets it publish. It also knows
/// which displays another bridge has announced, for as long as that one runs.
class Restorer {
 public:
  Restorer(loop::Loop& loop, mqtt::Client& client, mqtt::RetainedReader& reader, const config::Config& config,
           const Displays& displays, Reconciler& reconciler)
      : client_(client),
        reader_(reader),
        config_(config),
        displays_(displays),
        reconciler_(reconciler),
        restart_timer_(loop, [this] { take_devices_back(); }) {}

  /// Call it for each connection. It reads the `filters` too, so that old commands are seen.
  void begin(std::vector<std::string> filters, std::function<void()> done);
  /// For displays that have been added since. Does nothing unless a connection has begun.
  void catch_up();
  /// Give it every message.
  void take(const mqtt::Message& message);
  void forget(const DisplayTopics& display);
  /// For when the connection is lost, with the reader's cancel().
  void cancel();

 private:
  void restore(const mqtt::Message& message);
  void ask_after_rivals(const std::function<void()>& done);
  void take_devices_back();

  mqtt::Client& client_;
  mqtt::RetainedReader& reader_;
  const config::Config& config_;
  const Displays& displays_;
  Reconciler& reconciler_;
  std::map<std::string, DisplayTopics*> reading_;  ///< By topic.
  /// The displays that a bridge under another base topic has announced, by that rival's availability topic.
  std::multimap<std::string, DisplayTopics*> rivals_;
  std::set<std::string> absent_;  ///< Those of these topics that don't say "online".
  loop::Timer restart_timer_;
  bool is_idle_ = false;  ///< Connected, and not reading.
};

}  // namespace dell2mqtt::bridge
