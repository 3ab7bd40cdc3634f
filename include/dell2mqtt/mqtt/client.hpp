#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/mqtt/capabilities.hpp"
#include "dell2mqtt/mqtt/options.hpp"

namespace dell2mqtt::mqtt {

inline constexpr std::size_t kLongestTopicLogged = 200;
inline constexpr auto kConnectionLost = "the connection was lost";

struct Subscription {
  std::string filter;
  int qos = 0;
  /// In MQTT 5: nothing that is retained already, nothing of our own, and, where that can be trusted, the
  /// retain flag as it was published.
  bool live_only = false;
  /// If the broker refuses it, nothing is logged.
  bool is_optional = false;

  bool operator==(const Subscription&) const = default;
};

/// Called on the loop, and never from inside a call to the client.
class Listener {
 public:
  virtual ~Listener() = default;
  /// At each connect. The session is clean, so nothing is subscribed.
  virtual void broker_connected() = 0;
  /// At once, since finding out why may take seconds.
  virtual void broker_lost() {}
  /// An attempt failed, or the cause of a loss is known. `reason` says why, and what to try.
  virtual void broker_failed(const std::string& reason) = 0;
  virtual void broker_message(const Message& message) = 0;
  /// The broker has refused a message or a subscription. That has been logged.
  virtual void broker_refused(const std::string& /*text*/) {}
  /// The topic of a message that it has refused. A broker tells of a refusal only at QoS 1.
  virtual void broker_refused_topic(const std::string& /*topic*/) {}
  /// It has taken a topic or a size that it had refused. What went at QoS 0 meanwhile may be lost.
  virtual void broker_accepts_again() {}
  /// backlog() has fallen.
  virtual void broker_took_messages() {}
};

/// A broker connection that is made again, for as long as the client lives, whenever it fails.
/// While it is down, calls do nothing and their `done` is never called: nothing is kept for later.
class Client {
 public:
  virtual ~Client() = default;

  /// What the broker of the present connection can do. The client keeps within that by itself.
  virtual const BrokerCapabilities& capabilities() const = 0;
  /// Finds out the rest of the capabilities, by trying the broker. Call it before subscribing. `done` may be
  /// called at once.
  virtual void probe_broker(std::function<void()> done) = 0;

  /// Messages leave in the order of the calls. One that is too large or is refused is a warning, once; a
  /// broker tells of a refusal only at QoS 1.
  virtual void publish(Message message) = 0;
  /// Warns of the messages that were too large as soon as all so far are known, and not in a few seconds.
  virtual void report_oversized() = 0;
  /// If the broker has seemed to close the connection at some size, tries that size now, and not only later.
  virtual void retry_packet_size() = 0;

  /// `done` is called when the broker has answered, with whether it agreed. Follow it with await_stored().
  virtual void subscribe(const Subscription& subscription, std::function<void(bool)> done) = 0;
  /// For subscriptions that have been answered: calls `done`, if there is one, when what the broker has
  /// stored for them is due to have come. Until then, messages that it may have stored are marked as such.
  virtual void await_stored(std::function<void()> done) = 0;
  /// Undoes one subscribe(). The filter stays for any other that has it.
  virtual void unsubscribe(const Subscription& subscription) = 0;

  /// The bytes of the messages that were given to publish() and haven't left yet.
  virtual std::size_t backlog() const = 0;

  /// Sends the backlog, disconnects cleanly (so the will isn't sent) and calls `done`, within 2 s
  /// whatever the broker does, and also when it is down. The listener hears nothing more.
  virtual void close(std::function<void()> done) = 0;
};

/// Paho before 1.3.14 tunnels through http_proxy whatever no_proxy says, and has no option against it. This
/// takes the variables away, so call it before any other thread can be reading the environment.
void ignore_proxy_variables();

std::unique_ptr<Client> connect(loop::Loop& loop, const Options& options, const std::optional<Message>& will,
                                Listener& listener);
using Connect = std::function<decltype(connect)>;

}  // namespace dell2mqtt::mqtt
