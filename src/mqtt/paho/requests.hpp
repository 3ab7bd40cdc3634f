#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include "dell2mqtt/mqtt/client.hpp"
#include "mqtt/broker/packet_sizes.hpp"
#include "mqtt/paho/watchdog.hpp"

namespace dell2mqtt::mqtt {

class Completions;
struct Completion;
struct Connection;

/// What has been asked of the broker on one connection and isn't over. It hands messages to Paho in order,
/// and only as many as Paho and the broker take. With no connection, calls do nothing.
class Requests {
 public:
  /// Gets the broker's reason code if it refuses, and else 0.
  using Done = std::function<void(int refusal)>;

  /// `progressed` is called whenever some have ended, and `ignored` if the broker has stopped answering.
  Requests(loop::Loop& loop, const loop::Mailbox& mailbox, const BrokerCapabilities& capabilities,
           PacketSizes& sizes, std::function<void()> progressed, std::function<void()> ignored);
  ~Requests();
  Requests(const Requests&) = delete;
  Requests& operator=(const Requests&) = delete;

  /// Drops all of the former connection. Only a message that the broker had refused still gets its `done`.
  void use(const Connection& connection);
  bool is_connected() const;
  /// Must outlive every Paho client.
  std::shared_ptr<void> callbacks() const;

  void publish(Message message, Done done = {});
  void subscribe(const Subscription& subscription, Done done);
  void unsubscribe(const std::string& filter, Done done = {});
  /// `done` is called once the broker has read all that was handed to Paho before.
  void round_trip(const std::function<void()>& done);
  /// Call it when a request may never be answered, so that the answers to later ones don't wait for it.
  void stop_gathering();
  void set_heartbeat(bool cures_deafness);

  /// Whether what comes now may have been on its way for longer than Watchdog::kLate.
  bool is_held_up() const { return watchdog_.is_late() || late_answers_ > 0; }
  /// Whether a message is on its way that may be large enough for the broker to disconnect us.
  bool has_untried_size() const;
  /// The bytes of the messages that haven't left yet.
  std::size_t backlog() const { return backlog_; }

 private:
  struct Waiting {
    Message message;
    Done done;
  };
  struct Pending {
    Done done{};
    std::size_t size = 0;  ///< Its share of the backlog.
    bool awaits_puback = false;
  };

  void request(Pending pending, const std::function<void(void* id)>& call);
  void send_waiting();
  void complete(const std::vector<Completion>& completions);
  bool finish(const Completion& completion);
  void take_answer();
  void nudge();
  void ping();

  const BrokerCapabilities& capabilities_;
  PacketSizes& sizes_;
  std::function<void()> progressed_;
  std::shared_ptr<Completions> completions_;
  std::unique_ptr<Connection> connection_;
  Watchdog watchdog_;
  std::deque<Waiting> waiting_;
  std::map<std::uintptr_t, Pending> pending_;
  std::uintptr_t last_id_ = 0;
  std::size_t backlog_ = 0;
  std::size_t unacknowledged_ = 0;
  int late_answers_ = 0;  ///< Late answers after which the round trip isn't over.
};

}  // namespace dell2mqtt::mqtt
