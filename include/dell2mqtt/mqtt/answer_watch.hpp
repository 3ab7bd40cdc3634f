#pragma once

#include <functional>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::mqtt {

/// Times the requests that every broker answers, to notice a connection that is held up or of no use. The
/// keep-alive doesn't replace it: amqtt can lose every request of a connection and still answer its pings.
class AnswerWatch {
 public:
  static constexpr Duration kLate = 10s;
  static constexpr Duration kGiveUp = 30s;

  /// `unanswered` is called after kGiveUp.
  AnswerWatch(loop::Loop& loop, std::function<void()> unanswered);

  /// For each connection. With a heartbeat, a request that we are late to make counts too, since this process
  /// may be what was held up.
  void start(Duration heartbeat);
  void asked();
  /// The broker is still reading what was sent before.
  void extend();
  /// Gives whether the answer is late.
  bool answered();

  bool is_waiting() const { return is_waiting_; }
  bool is_late() const { return Clock::now() - kLate > due_; }

 private:
  void wait();

  loop::Timer late_;
  loop::Timer give_up_;
  Duration heartbeat_{};
  Time due_ = kNever;
  bool is_waiting_ = false;
};

}  // namespace dell2mqtt::mqtt
