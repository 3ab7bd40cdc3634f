#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/bridge/departed.hpp"
#include "dell2mqtt/bridge/display_topics.hpp"

namespace dell2mqtt::bridge {

/// Joins the configured displays to a broker. At each connect it subscribes, announces every display, and
/// only then says that it is online.
class Bridge : private mqtt::Listener, private Outbox::Speaker {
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
  void broker_drained() override { outbox_.give_turns(); }

  void restore();
  void subscribe();
  void announce();
  void speak() override;
  void publish_health();

  const config::Config& config_;
  std::unique_ptr<mqtt::Client> client_;
  mqtt::RetainedReader reader_;
  Outbox outbox_;
  Router router_;
  Departed departed_;
  loop::Timer health_timer_;
  std::vector<std::unique_ptr<DisplayTopics>> displays_;

  Time started_ = Clock::now();
  std::set<std::string> failures_;  ///< Those logged since the connection was last sound.
  Time connected_ = kNever;
  bool is_restored_ = false;
  bool has_logged_connection_ = false;
  bool is_new_connection_ = false;
  bool is_stopping_ = false;
  std::size_t subscriptions_pending_ = 0;
};

}  // namespace dell2mqtt::bridge
