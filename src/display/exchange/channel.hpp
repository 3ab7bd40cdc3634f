#pragma once

#include <coroutine>
#include <functional>
#include <vector>

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/display/learned_state.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/observer.hpp"
#include "dell2mqtt/display/task.hpp"
#include "display/exchange/reply_matcher.hpp"

namespace dell2mqtt::display {

/// Notices replies to another client's requests. A serial server with several connections sends them to all.
class OtherClientDetector {
 public:
  explicit OtherClientDetector(const catalog::Model& model) : model_(model) {}

  /// For bytes that come between two exchanges.
  void heard(ByteView bytes);
  void reply_lost(Time now) { lost_at_ = now; }
  /// Call it before each request, with the previous one. Returns true once, when another client is certain.
  bool look(const std::optional<protocol::Request>& last, Time now);
  bool is_found() const { return is_found_; }
  /// True after a single sighting, while is_found() takes several.
  bool may_be_there(Time now) const { return now < there_until_; }

 private:
  const catalog::Model& model_;
  Bytes heard_;
  Time lost_at_;
  Time sighted_at_;
  int sightings_ = 0;
  Time there_until_;
  bool is_found_ = false;
};

/// Sends one request at a time, and lets a coroutine wait for its reply or for time to pass. Display hands in
/// the time and the received bytes, and then calls resume().
class Channel {
 public:
  struct Wait : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { channel->waiter_ = waiter; }
    Channel* channel;
  };

  Channel(const catalog::Model& model, const Options& options, Listener& listener, LearnedState& learned);

  std::vector<Observer*>& observers() { return observers_; }
  const ReplyMatcher& matcher() const { return matcher_; }
  bool has_other_client() const { return other_client_.is_found() && other_client_.may_be_there(now_); }
  /// A serial server may have another client that we haven't noticed yet.
  bool is_through_server() const {
    return options_.link_kind == LinkKind::Server || options_.link_kind == LinkKind::RawServer;
  }

  Time now() const { return now_; }
  void set_now(Time now) { now_ = std::max(now_, now); }
  void written_by(Time time) { matcher_.written_by(time); }
  void receive(ByteView bytes);
  /// Resumes the waiting coroutine, which checks whether its wait is over.
  void resume();
  /// Forgets the waiting coroutine, which is being destroyed. A reply that is due is still waited for.
  void abandon();
  Time wake_at() const { return wake_at_; }

  /// Ends at `until`, or sooner if anything happens.
  Wait wait(Time until);
  Task<> sleep(Duration duration);
  /// Never ends: the waiting coroutine is about to be destroyed.
  Task<> halt();
  /// Calls `note` as the next request is sent, since the port may fail before its reply comes.
  void at_next_send(std::function<void()> note) { at_next_send_ = std::move(note); }

  /// While the link reconnects, requests wait.
  void pause();
  void unpause() { is_paused_ = false; }
  bool is_paused() const { return is_paused_; }
  /// Asks a network link for a new connection, since the old one may have died unnoticed.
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

  /// Whether an answered exchange has only just ended.
  bool follows_reply() const { return answered_at_ == now_; }
  /// Whether answered exchanges have run back to back since `time`, so that the unit can't have been swapped.
  bool is_continuous_since(Time time) const { return follows_reply() && continuous_since_ <= time; }

 private:
  Task<protocol::Reply> exchange_with_either_crc(protocol::Request request, Duration timeout);
  Task<protocol::Reply> exchange_once(protocol::Request request, Duration timeout, Duration gap);
  Task<protocol::Reply> keep_gap(protocol::Reply reply);
  Task<> await_turn();
  Duration gap() const { return options_.gap.value_or(learned_.gap.learned()); }
  Time may_send_at() const;
  void look_for_other_client();
  void look_for_slow_link(protocol::Answer answer);
  void send(ByteView frame);
  protocol::Reply finish(Duration gap);

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  LearnedState& learned_;
  std::vector<Observer*> observers_;
  ReplyMatcher matcher_;
  OtherClientDetector other_client_{model_};
  std::function<void()> at_next_send_;

  Time now_;
  bool is_paused_ = false;
  bool has_warned_of_slow_link_ = false;
  bool followed_reply_ = false;  ///< The present request was sent right after a reply.
  bool was_retry_ = false;       ///< The previous request was a retry.
  Time answered_at_;
  Time continuous_since_ = kNever;
  Time wake_at_ = kNever;
  std::coroutine_handle<> waiter_;
};

}  // namespace dell2mqtt::display
