#pragma once

#include <functional>
#include <set>
#include <string>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::bridge {

/// Decides which connects and failures are logged. While a connection keeps failing, each cause is logged
/// once. The log's last line never says "connected" for long while the broker is away.
class ConnectionLogFilter {
 public:
  bool takes_connection(Time now);
  bool takes_failure(const std::string& reason, Time now);

 private:
  std::set<std::string> failures_;  ///< Those logged since the connection was last sound.
  Time connected_ = kNever;
  Time lost_ = kNever;
  bool says_connected_ = false;
};

/// Logs what the bridge can't do on a broker with these capabilities, and again only if that changes.
class CapabilityWarnings {
 public:
  void report(const mqtt::BrokerCapabilities& capabilities);
  /// Shows something that the broker has refused as the warning, until the text is empty. It isn't logged
  /// here.
  void take_refusal(const std::string& text) { refusal_ = text; }
  /// For the console. It is empty unless the user loses something on this broker.
  const std::string& warning() const { return refusal_.empty() ? warning_ : refusal_; }

  bool says_nothing_arrives() const { return says_nothing_arrives_; }

 private:
  std::string reported_;
  std::string warning_;
  std::string refusal_;
  bool says_nothing_arrives_ = false;
};

/// Warns of linked brokers that pass every message round for ever, so that one command runs without end.
/// The sign is our own `info` of a display, which is published once and keeps coming back.
class BrokerLoopDetector {
 public:
  static constexpr auto kWarning =
      "the bridge's own messages keep coming back. If linked brokers pass them round in a loop, each command "
      "runs again and again; leave only one link between them";

  /// `changed` is called as a loop is found, and as it ends.
  BrokerLoopDetector(loop::Loop& loop, const Topics& topics, std::function<void()> changed)
      : topics_(topics), changed_(std::move(changed)), timer_(loop, [this] { end(); }) {}

  /// Give it every message.
  void take(const mqtt::Message& message);
  /// For when the connection is lost, since silence then doesn't show that the loop has ended.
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
