#pragma once

#include <functional>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::mqtt {

/// Keeps a connection moving, and notices when it doesn't. Its one tool is a ping: a harmless request that
/// every broker answers. MQTT's own keep-alive can't replace that, since amqtt can lose every request of a
/// connection and still answer the keep-alive.
///
/// - It pings at intervals, as a heartbeat. Paho is deaf for 100 ms after each second in which nothing has
///   come, and before 1.3.14 it ignores a keep-alive time that the broker has shortened.
/// - It nudges Paho when requests make no progress. Paho's sending thread can miss a wake-up, and then sleeps
///   for a second unless another request comes.
/// - It times the answers, to tell when the connection is held up or of no use.
class Watchdog {
 public:
  static constexpr Duration kLate = 10s;
  static constexpr Duration kGiveUp = 30s;

  struct Actions {
    std::function<void()> ping;
    std::function<void()> nudge;
    std::function<void()> give_up;
  };

  /// `broker_keep_alive` is zero if ours stands. The result is zero if no heartbeat is needed.
  static Duration heartbeat_interval(bool cures_deafness, Duration broker_keep_alive);

  Watchdog(loop::Loop& loop, Actions actions);

  /// Call it for each connection. Zero means no heartbeat.
  void start(Duration heartbeat);
  /// A request has been made that every broker answers.
  void asked();
  /// The broker is still reading what was sent before that request, so it gets more time.
  void extend();
  /// Gives whether the answer is late.
  bool answered();
  /// Call it at the first request of any kind, and whenever some have ended.
  void progressed(bool has_requests);

  bool is_waiting() const { return is_waiting_; }
  /// A heartbeat that we are late to send counts too, since this process may be what was held up.
  bool is_late() const { return beat_.now() - kLate > due_; }

 private:
  void beat();
  void wait_for_answer();
  void nudge();

  Actions actions_;
  loop::Timer beat_;
  loop::Timer stall_;
  loop::Timer late_;
  loop::Timer give_up_;
  Duration heartbeat_{};
  Time due_ = kNever;
  int nudges_ = 0;
  bool is_waiting_ = false;
};

}  // namespace dell2mqtt::mqtt
