#pragma once

#include <deque>
#include <functional>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {

/// Paces what is published in bulk by what the broker takes. A display that has much to say waits here for
/// its turn, and then says what is true by then, so a slow broker costs no memory and commands needn't queue
/// behind it.
class Outbox {
 public:
  class Publisher {
   public:
    virtual ~Publisher() = default;
    virtual void publish_pending() = 0;
    /// It doesn't get its turn before this time, and neither do the publishers behind it.
    virtual Time ready_at() const { return {}; }
  };

  Outbox(loop::Loop& loop, mqtt::Client& client);

  /// While it is closed, nobody gets a turn.
  void open();
  void close() { is_open_ = false; }
  bool is_open() const { return is_open_; }
  /// Whether a single message may go out now, without waiting for a turn.
  bool has_room() const;

  void retain(std::string topic, std::string payload);
  /// The same at QoS 1, so that a broker which refuses it says so.
  void retain_checked(std::string topic, std::string payload);
  void send(mqtt::Message message) { client_.publish(std::move(message)); }

  /// A publisher asks once, and again only after its turn.
  void schedule_publish(Publisher& publisher);
  /// Moves a publisher to the end of the line, wherever it was.
  void schedule_last(Publisher& publisher);
  void cancel(Publisher& publisher) { std::erase(waiting_, &publisher); }
  /// Call it when the client's backlog has fallen.
  void run_scheduled();
  /// Call it when a publisher is ready sooner than it had said.
  void run_soon() { timer_.after({}); }

 private:
  mqtt::Client& client_;
  loop::Timer timer_;
  std::deque<Publisher*> waiting_;
  bool is_open_ = false;
};

}  // namespace dell2mqtt::bridge
