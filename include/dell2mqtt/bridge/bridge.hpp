#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/bridge/broker_log.hpp"
#include "dell2mqtt/bridge/broker_loop.hpp"
#include "dell2mqtt/bridge/former_topics.hpp"
#include "dell2mqtt/bridge/owners.hpp"
#include "dell2mqtt/bridge/reclaimer.hpp"
#include "dell2mqtt/bridge/restorer.hpp"
#include "dell2mqtt/bridge/shortcomings.hpp"
#include "dell2mqtt/bridge/strays.hpp"
#include "dell2mqtt/bridge/subscriptions.hpp"
#include "dell2mqtt/mqtt/changeable_client.hpp"

namespace dell2mqtt::bridge {

inline constexpr auto kNoBroker = "no broker is set up yet";

/// Joins the configured displays to a broker. At each connect it tries the broker, reads what is retained,
/// subscribes, announces every display, and only then says that it is online.
class Bridge : private mqtt::Listener, private Outbox::Publisher {
 public:
  /// A test may give it a broker and ports of its own.
  Bridge(loop::Loop& loop, config::Config config, mqtt::Connect connect_broker = mqtt::connect,
         link::Open open_port = link::open);

  /// Takes a new configuration, logs what has changed and what needs a restart, and calls `done`. If that
  /// ends a display that `verify` has changed, it is first put back.
  void reload(config::Config config, std::function<void()> done = {});
  /// Call it before the reload that removes the display.
  void forget_when_removed(const std::string& id, RemovedDisplays::Forgotten done) {
    removed_displays_.forget_when_removed(id, std::move(done));
  }

  /// For a display that isn't ours yet. With no broker, it finds none.
  void find_other_owner(const std::string& id, const Owners::Done& done);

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
  const std::string& broker_failure() const { return broker_failure_; }
  /// What is amiss with a broker that is connected. Empty if nothing is.
  std::string broker_warning() const;
  /// What Home Assistant last said of itself on this connection: "online", "offline" or nothing.
  const std::string& homeassistant_status() const { return homeassistant_status_; }
  void set_watcher(Watcher* watcher) { shared_.watcher = watcher; }

  /// Called each time that all is announced.
  std::function<void()> on_announced;

 private:
  void broker_connected() override;
  void broker_lost() override;
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override;
  void broker_refused(const std::string& text) override;
  void broker_accepts_again() override;
  void broker_took_messages() override { outbox_.run_scheduled(); }

  void connect();
  void leave_broker(const config::Config& next);
  void end_connection();
  void begin_connection();
  void report_shortcomings();
  void take_homeassistant_status(const mqtt::Message& message);
  void reload_now(config::Config config);
  void stop_now(std::function<void()> done);
  Displays::Changes take_displays(std::vector<config::Display> displays);
  void set_broker_failure(std::string reason);
  void tell_watcher() const;
  void announce();
  void start_repeats();
  void repeat_values();
  void publish_pending() override;
  void publish_health();

  loop::Loop& loop_;
  config::Config config_;
  mqtt::ChangeableClient client_;
  Outbox outbox_;
  Router router_;
  Subscriptions subscriptions_;
  RemovedDisplays removed_displays_;
  Owners owners_;
  FormerTopics former_topics_;
  loop::Timer health_timer_;
  loop::Timer repeat_timer_;
  DisplayTopics::Shared shared_;
  Displays displays_;
  Restorer restorer_;
  Reclaimer reclaimer_;
  Strays strays_;
  BrokerLoop broker_loop_;

  Time started_ = loop_.now();
  BrokerLog log_;
  std::string broker_failure_;
  std::string homeassistant_status_;
  std::vector<std::string> needs_restart_;
  std::vector<std::function<void()>> awaiting_reload_;
  Shortcomings shortcomings_;
  std::size_t repeats_ = 0;
  bool is_new_connection_ = false;
  bool is_stopping_ = false;
};

}  // namespace dell2mqtt::bridge
