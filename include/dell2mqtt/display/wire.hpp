#pragma once

#include <coroutine>
#include <functional>
#include <vector>

#include "dell2mqtt/display/knowledge.hpp"
#include "dell2mqtt/display/line.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/observer.hpp"
#include "dell2mqtt/display/other_client.hpp"
#include "dell2mqtt/display/task.hpp"

namespace dell2mqtt::display {

/// Lets a coroutine wait for time and for replies. Both are handed in from outside, through resume().
class Wire {
 public:
  struct Wait : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { wire->waiter_ = waiter; }
    Wire* wire;
  };

  Wire(const catalog::Model& model, const Options& options, Listener& listener, Knowledge& known);

  std::vector<Observer*>& observers() { return observers_; }
  const Line& line() const { return line_; }
  bool has_other_client() const { return other_client_.is_found() && other_client_.may_be_there(now_); }
  /// Whether another client could be there without our knowing yet.
  bool is_through_server() const { return options_.way == Way::Server || options_.way == Way::RawServer; }

  Time now() const { return now_; }
  void set_now(Time now) { now_ = std::max(now_, now); }
  void written_by(Time time) { line_.written_by(time); }
  void receive(ByteView bytes);
  /// Lets the waiting coroutine look again.
  void resume();
  /// Forgets the waiting coroutine, which is being destroyed. A reply that is due is still waited for.
  void abandon();
  Time wake_at() const { return wake_at_; }

  /// Ends at `until`, or sooner if anything happens.
  Wait wait(Time until);
  Task<> sleep(Duration duration);
  /// Never ends: the waiting coroutine is about to be destroyed.
  Task<> halt();
  /// For what must be noted as a request leaves, since the port may fail before its reply.
  void at_next_send(std::function<void()> note) { at_next_send_ = std::move(note); }

  /// While the link reconnects, requests wait.
  void pause();
  void unpause() { is_paused_ = false; }
  bool is_paused() const { return is_paused_; }
  /// Has the link replace its connection, if that is of a kind that can die unnoticed.
  void reconnect();

  // An exchange ends only after the gap that follows its reply, so that the next one can be decided on and
  // sent in the same instant.

  /// With the usual time-out.
  Task<protocol::Reply> exchange(protocol::Request request) {
    return exchange(std::move(request), options_.timeout);
  }
  /// Sends a request, and its second CRC if the first isn't understood.
  Task<protocol::Reply> exchange(protocol::Request request, Duration timeout);
  Task<protocol::Reply> exchange_with_gap(protocol::Request request, Duration gap) {
    return exchange_once(std::move(request), options_.timeout, gap);
  }
  Task<protocol::Reply> exchange_raw(Bytes frame);

  /// Whether an answered exchange has ended this instant.
  bool follows_reply() const { return answered_at_ == now_; }
  /// Whether one answered exchange has followed another from then until now, so that the same display must
  /// still be there.
  bool is_unbroken_since(Time time) const { return follows_reply() && unbroken_since_ <= time; }

 private:
  Task<protocol::Reply> exchange_with_either_crc(protocol::Request request, Duration timeout);
  Task<protocol::Reply> exchange_once(protocol::Request request, Duration timeout, Duration gap);
  Task<protocol::Reply> keep_gap(protocol::Reply reply);
  Task<> await_turn();
  Duration gap() const { return options_.gap.value_or(known_.gap.learned()); }
  Time may_send_at() const;
  void look_for_other_client();
  void look_for_slow_line(protocol::Answer answer);
  void send(ByteView frame);
  protocol::Reply finish(Duration gap);

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Knowledge& known_;
  std::vector<Observer*> observers_;
  Line line_;
  OtherClient other_client_{model_};
  std::function<void()> at_next_send_;

  Time now_;
  bool is_paused_ = false;
  bool has_named_slow_line_ = false;
  bool followed_reply_ = false;  ///< Of the request that is on the wire.
  bool was_retry_ = false;       ///< Of the one before it.
  Time answered_at_;
  Time unbroken_since_ = kNever;
  Time wake_at_ = kNever;
  std::coroutine_handle<> waiter_;
};

}  // namespace dell2mqtt::display
