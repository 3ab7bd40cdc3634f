#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/bridge/display_topics.hpp"
#include "dell2mqtt/bridge/removed_displays.hpp"
#include "dell2mqtt/bridge/subscriptions.hpp"

namespace dell2mqtt::bridge {

/// Joins the configured displays to a broker. At each connect it reads what is retained, subscribes,
/// announces every display, and only then says that it is online.
class Bridge : private mqtt::Listener, private Outbox::Publisher {
 public:
  /// `config` must outlive it.
  Bridge(loop::Loop& loop, const config::Config& config);

  /// Marks everything offline, and calls `done` within 2 s.
  void stop(std::function<void()> done);

  /// Called each time that all is announced.
  std::function<void()> on_announced;

 private:
  void broker_connected() override;
  void broker_failed(const std::string& reason) override;
  void broker_message(const mqtt::Message& message) override;
  void broker_took_messages() override { outbox_.run_scheduled(); }

  void read_retained();
  void restore(const mqtt::Message& message);
  void announce();
  void repeat_values();
  void publish_pending() override;
  void publish_health();

  const config::Config& config_;
  std::unique_ptr<mqtt::Client> client_;
  mqtt::RetainedReader reader_;
  Outbox outbox_;
  Router router_;
  Subscriptions subscriptions_;
  RemovedDisplays removed_displays_;
  loop::Timer health_timer_;
  loop::Timer repeat_timer_;
  std::vector<std::unique_ptr<DisplayTopics>> displays_;
  /// The display that each retained topic is read for, until the first connection has brought them.
  std::map<std::string, DisplayTopics*> to_restore_;

  Time started_ = Clock::now();
  std::set<std::string> failures_;  ///< Those logged since the connection was last sound.
  log::OnceEach warnings_;
  Time connected_ = kNever;
  std::size_t repeats_ = 0;
  bool has_logged_connection_ = false;
  bool is_new_connection_ = false;
  bool is_stopping_ = false;
};

}  // namespace dell2mqtt::bridge
