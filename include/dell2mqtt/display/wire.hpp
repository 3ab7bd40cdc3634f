#pragma once

#include <coroutine>
#include <set>
#include <vector>

#include "dell2mqtt/display/line.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/observer.hpp"
#include "dell2mqtt/display/task.hpp"

namespace dell2mqtt::display {

struct Counters {
  std::uint64_t requests = 0;
  std::uint64_t lost_replies = 0;
  std::uint64_t commands = 0;
  std::uint64_t failed_commands = 0;
  std::uint64_t outages = 0;
};

/// Lets a coroutine wait for time and for replies. Both are handed in from outside, through resume().
class Wire {
 public:
  struct Wait : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { wire->waiter_ = waiter; }
    Wire* wire;
  };

  Wire(const catalog::Model& model, const Options& options, Listener& listener, Counters& counters);

  std::vector<Observer*>& observers() { return observers_; }

  Time now() const { return now_; }
  void set_now(Time now) { now_ = std::max(now_, now); }
  void receive(ByteView bytes);
  /// Lets the waiting coroutine look again.
  void resume();
  /// Forgets the waiting coroutine, which is being destroyed.
  void abandon();
  Time wake_at() const { return wake_at_; }

  /// Ends at `until`, or sooner if anything happens.
  Wait wait(Time until);
  Task<> sleep(Duration duration);
  /// Never ends: the waiting coroutine is about to be destroyed.
  Task<> halt();

  /// While the link reconnects, requests wait.
  void pause();
  void unpause() { is_paused_ = false; }
  /// Has the link replace its connection, if that is of a kind that can die unnoticed.
  void reconnect();

  /// One exchange, with the usual time-out.
  Task<protocol::Reply> exchange(protocol::Request request) {
    return exchange(std::move(request), options_.timeout);
  }
  /// Sends a request, and its second CRC if the first isn't understood.
  Task<protocol::Reply> exchange(protocol::Request request, Duration timeout);
  Task<protocol::Reply> exchange_raw(Bytes frame);
  bool is_exchanging() const { return line_.is_active(); }
  bool out_of_step(const protocol::Request& request) const { return line_.out_of_step(request, now_); }
  Heard heard() const { return line_.heard(); }
  std::uint64_t stray_bytes() const { return line_.stray_bytes(); }
  /// Whether one answered exchange has followed another without a gap from then until now, so that the same
  /// display must still be there.
  bool is_unbroken_since(Time time) const { return answered_at_ == now_ && unbroken_since_ <= time; }

 private:
  Task<protocol::Reply> exchange_with_either_crc(protocol::Request request, Duration timeout);
  Task<protocol::Reply> exchange_once(protocol::Request request, Duration timeout);
  Time may_send_at() const { return is_paused_ ? kNever : silent_until_; }
  void send(ByteView frame);
  protocol::Reply finish();

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Counters& counters_;
  std::vector<Observer*> observers_;
  Line line_;
  Bytes power_on_;
  std::set<std::uint8_t> wants_second_crc_;

  Time now_;
  bool is_powering_on_ = false;
  bool is_paused_ = false;
  Time silent_until_;
  Time answered_at_;
  Time unbroken_since_ = kNever;
  Time wake_at_ = kNever;
  std::coroutine_handle<> waiter_;
};

}  // namespace dell2mqtt::display
