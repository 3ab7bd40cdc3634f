#pragma once

#include "bridge/broker/broker_warnings.hpp"
#include "bridge/commands/subscriptions.hpp"
#include "bridge/retained/foreign_messages.hpp"
#include "bridge/retained/restorer.hpp"
#include "dell2mqtt/bridge/neighbours.hpp"
#include "dell2mqtt/bridge/topic_cleaner.hpp"
#include "dell2mqtt/mqtt/changeable_client.hpp"

namespace dell2mqtt::bridge {

/// The bridge's side of its connection to the broker. At each connect it probes the broker, reads what is
/// retained, subscribes, announces every display, and only then says that the bridge is online. It hands each
/// message that comes to the classes that want it.
class BrokerConnection : private mqtt::Listener, private Outbox::Publisher {
 public:
  /// It doesn't use `displays` until it has connected.
  BrokerConnection(loop::Loop& loop, const config::Config& config, const Displays& displays, Router& router,
                   mqtt::Connect connect);

  /// To the configuration's broker, if it has one.
  void connect();
  /// Call it before `next` takes the configuration's place, and connect() after.
  void leave_for(const config::Config& next);
  /// Marks everything offline, and calls `done` within 2 s.
  void close(std::function<void()> done);

  void display_leaving(const DisplayTopics& display) { restorer_.forget(display); }
  void follow_reload(const std::vector<std::string>& removed);

  Outbox& outbox() { return outbox_; }
  Reconciler& reconciler() { return reconciler_; }
  const Neighbours& neighbours() const { return neighbours_; }
  Duration uptime() const { return loop_.now() - started_; }
  const std::string& failure() const { return broker_failure_; }
  std::string warning() const;
  const std::string& homeassistant_status() const { return homeassistant_status_; }

  /// Called when one of those may have changed, or what the reconciler has left behind.
  std::function<void()> on_change;
  std::function<void()> on_announced;

 private:
  void broker_connected() override;
  void broker_lost() override;
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override;
  void broker_refused(const std::string& text) override;
  void broker_refused_topic(const std::string& topic) override { reconciler_.take_refusal(topic); }
  void broker_accepts_again() override;
  void broker_took_messages() override { outbox_.run_scheduled(); }

  void begin_connection();
  void end_connection();
  void stop_reading();
  void publish_former_topics();
  void report_capabilities();
  void take_homeassistant_status(const mqtt::Message& message);
  void set_broker_failure(std::string reason);
  void announce();
  void start_repeats();
  void repeat_values();
  void publish_pending() override;
  void publish_health();

  loop::Loop& loop_;
  const config::Config& config_;
  const Displays& displays_;
  mqtt::ChangeableClient client_;
  mqtt::RetainedReader reader_{loop_, client_};
  Outbox outbox_{loop_, client_};
  Subscriptions subscriptions_;
  ForeignMessages foreign_messages_;
  Reconciler reconciler_;
  TopicCleaner cleaner_{loop_, client_, reader_, reconciler_, config_};
  Restorer restorer_{loop_, client_, reader_, config_, displays_, reconciler_};
  Neighbours neighbours_{config_.topics};
  ConnectionLogFilter log_filter_;
  CapabilityWarnings warnings_;
  BrokerLoopDetector loop_detector_{loop_, config_.topics, [this] { on_change(); }};
  loop::Timer health_timer_{loop_, [this] { publish_health(); }};
  loop::Timer repeat_timer_{loop_, [this] { repeat_values(); }};

  Time started_ = loop_.now();
  std::string broker_failure_;
  std::string homeassistant_status_;
  std::size_t repeats_ = 0;
  bool has_announced_ = false;  ///< On this connection.
};

}  // namespace dell2mqtt::bridge
