#pragma once

#include <functional>

#include "bridge/commands/old_commands.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {

/// Subscribes to the commands, to Home Assistant's status and to what others say of our displays, and passes
/// the commands that are new to the router.
class Subscriptions {
 public:
  Subscriptions(const config::Config& config, mqtt::Client& client, Router& router)
      : config_(config), client_(client), router_(router) {}

  /// For a new connection: the filters under which to look for old commands, before subscribe().
  std::vector<std::string> begin() const;
  void subscribe(std::function<void()> done);
  /// For when the connection is lost.
  void cancel() { filters_.reset(); }
  /// After a reload. A new display or group may need subscriptions of its own.
  void follow_router();
  /// Give it every message.
  void take(const mqtt::Message& message, Time now);

 private:
  bool hears_other_clients() const;
  std::vector<std::string> command_filters() const;
  void subscribe_to_commands(const std::string& filter, const std::function<void()>& done);
  void count_answer();
  /// Whether the link is in `mqtt.links`. The answer is logged whenever it changes.
  bool check_link(const std::string& link);
  std::optional<display::Failure> refusal_of(const mqtt::Message& command, Time now) const;

  const config::Config& config_;
  const Topics& topics_ = config_.topics;
  mqtt::Client& client_;
  Router& router_;
  OldCommands old_commands_;
  log::OnceEach warnings_;
  std::map<std::string, std::optional<bool>> links_;  ///< Whether each is named.
  std::function<void()> done_;
  std::optional<std::set<std::string>> filters_;  ///< Of the commands, from subscribe() on.
  std::size_t pending_ = 0;
  /// Some brokers drop a client that asks for $SYS. If that went unanswered, the next connection doesn't.
  bool may_ask_for_link_states_ = true;
};

}  // namespace dell2mqtt::bridge
