#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/bridge/displays.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {

inline constexpr auto kNoBroker = "no broker is set up yet";

class BrokerConnection;
class Neighbours;

/// Joins the configured displays to a broker, from the start through each reload to the stop.
class Bridge {
 public:
  /// A test may give it a broker and ports of its own.
  Bridge(loop::Loop& loop, config::Config config, mqtt::Connect connect_broker = mqtt::connect,
         link::Open open_port = link::open);
  ~Bridge();

  /// Takes a new configuration, logs what has changed and what needs a restart, and calls `done`. If that
  /// ends a display that `verify` has changed, it is first put back.
  void reload(config::Config config, std::function<void()> done = {});
  /// Call it before the reload that removes the display. `done` is given why its topics are still there, or
  /// nothing if they have gone.
  void forget_when_removed(const std::string& id, std::function<void(const std::string& failure)> done);
  /// The same for one of left_behind().
  void forget(const std::string& id, std::function<void(const std::string& failure)> done);
  /// Gives `verify` up to 5 s to put a display back, marks everything offline, and calls `done` within 2 s
  /// more.
  void stop(std::function<void()> done);

  /// What is in effect, without the displays.
  const config::Config& config() const { return config_; }
  /// The keys that the last reload has changed, and that aren't in effect.
  const std::vector<std::string>& needs_restart() const { return needs_restart_; }
  const Displays& displays() const { return displays_; }
  const Router& router() const { return router_; }
  /// Why the broker isn't connected. Empty if it is.
  const std::string& broker_failure() const;
  /// What is amiss with a broker that is connected. Empty if nothing is.
  std::string broker_warning() const;
  /// They are known only with the console on.
  const Neighbours& neighbours() const;
  /// The former displays whose topics are still on the broker. Each has the reason, if clearing them has
  /// failed.
  std::map<std::string, std::string> left_behind() const;
  Duration uptime() const;
  /// What Home Assistant last said of itself on this connection: "online", "offline" or nothing.
  const std::string& homeassistant_status() const;
  void set_watcher(Watcher* watcher) { shared_.watcher = watcher; }

  /// Called each time that all is announced.
  std::function<void()> on_announced;

 private:
  void reload_now(config::Config config);
  Displays::Changes take_displays(std::vector<config::Display> displays);

  loop::Loop& loop_;
  config::Config config_;
  Router router_;
  std::unique_ptr<BrokerConnection> connection_;
  DisplayTopics::Shared shared_;
  Displays displays_;
  std::vector<std::string> needs_restart_;
  std::vector<std::function<void()>> awaiting_reload_;
  bool is_stopping_ = false;
};

}  // namespace dell2mqtt::bridge
