#include "dell2mqtt/display/wire.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace dell2mqtt::display {
namespace {

/// However long the time-out is, a reply to an abandoned request is waited for no longer than this.
constexpr Duration kLongestAbandonedWait = 2s;
/// A new Line wouldn't know the last reply if it came again.
constexpr Duration kDoubleTime = 50ms;

}  // namespace

using protocol::Answer;
using protocol::Reply;

Wire::Wire(const catalog::Model& model, const Options& options, Listener& listener, Knowledge& known)
    : model_(model),
      options_(options),
      listener_(listener),
      known_(known),
      line_(protocol::codec_for(model), options.baud, known.unanswered) {}

void Wire::receive(ByteView bytes) {
  if (bytes.empty()) return;
  for (auto* observer : observers_) observer->received(bytes, now_);
  if (!line_.is_active()) other_client_.heard(bytes);
  line_.receive(bytes, now_);
}

void Wire::resume() {
  if (waiter_) std::exchange(waiter_, {}).resume();
}

void Wire::abandon() {
  waiter_ = {};
  at_next_send_ = {};
  wake_at_ = kNever;
  unbroken_since_ = kNever;
  known_.line_free_at = std::max(known_.line_free_at, answered_at_ + kDoubleTime);
  if (!line_.is_active()) return;
  known_.line_free_at = std::min(line_.ends_at(), now_ + kLongestAbandonedWait) + gap();
  const auto reply = line_.finish(now_);
  for (auto* observer : observers_) observer->exchange_ended(reply, now_);
}

void Wire::pause() {
  is_paused_ = true;
  unbroken_since_ = kNever;
}

void Wire::reconnect() {
  if (listener_.reconnect()) pause();
}

Wire::Wait Wire::wait(Time until) {
  wake_at_ = until;
  return {{}, this};
}

Task<> Wire::sleep(Duration duration) {
  const auto until = now_ + duration;
  while (now_ < until) co_await wait(until);
}

Task<> Wire::halt() {
  while (true) co_await wait(kNever);
}

Time Wire::may_send_at() const {
  return is_paused_ ? kNever : std::max(known_.line_free_at, known_.power.quiet_until());
}

Task<> Wire::await_turn() {
  while (now_ < may_send_at()) co_await wait(may_send_at());
}

Task<Reply> Wire::exchange(protocol::Request request, Duration timeout) {
  if (request.access == protocol::Access::Read) timeout += known_.slow_reads.delay_of(request.code);
  if (model_.crcs.contains(request.code)) return exchange_with_either_crc(std::move(request), timeout);
  return exchange_once(std::move(request), timeout, gap());
}

Task<Reply> Wire::exchange_with_either_crc(protocol::Request request, Duration timeout) {
  const auto& crcs = model_.crcs.at(request.code);
  const bool second = known_.wants_second_crc.contains(request.code);
  request.crc = crcs[second ? 1 : 0];
  auto reply = co_await exchange_once(request, timeout, gap());
  if (reply.answer != Answer::NotUnderstood) co_return reply;

  request.crc = crcs[second ? 0 : 1];
  reply = co_await exchange_once(request, timeout, gap());
  const bool understood = reply.answer == Answer::Done || reply.answer == Answer::Refused;
  if (understood && second) known_.wants_second_crc.erase(request.code);
  if (understood && !second) known_.wants_second_crc.insert(request.code);
  co_return reply;
}

Task<Reply> Wire::exchange_once(protocol::Request request, Duration timeout, Duration gap) {
  if (now_ < may_send_at()) co_await await_turn();
  look_for_other_client();
  send(line_.begin(request, now_, timeout));
  while (now_ < line_.ends_at()) co_await wait(line_.ends_at());
  auto reply = finish(gap);
  if (now_ < known_.line_free_at) reply = co_await keep_gap(std::move(reply));
  co_return reply;
}

Task<Reply> Wire::exchange_raw(Bytes frame) {
  co_await await_turn();
  line_.begin_raw(frame, now_, options_.timeout);
  send(frame);
  while (now_ < line_.ends_at()) co_await wait(line_.ends_at());
  auto reply = finish(gap());
  co_return co_await keep_gap(std::move(reply));
}

/// A reading says nothing of the unit that a new connection leads to.
Task<Reply> Wire::keep_gap(Reply reply) {
  co_await sleep(known_.line_free_at - now_);
  if (reply.answer != Answer::Lost) answered_at_ = now_;
  co_return line_.is_reading() && unbroken_since_ == kNever ? Reply() : reply;
}

void Wire::look_for_other_client() {
  if (other_client_.look(line_.request(), now_)) {
    const auto* cure = options_.way == Way::Port ? "stop the other program on this port"
                                                 : "have the serial server take only one";
    listener_.warn(fmt::format(
        "replies come that we didn't ask for, so another client uses this display too; {}", cure));
  }
  line_.set_shared(other_client_.may_be_there(now_));
}

void Wire::look_for_slow_line(Answer answer) {
  known_.slow_line.exchange_ended(line_, answer, options_.timeout, now_);
  const auto needed = known_.slow_line.needed_timeout();
  if (needed <= options_.timeout || std::exchange(has_named_slow_line_, true)) return;
  listener_.warn(fmt::format("{}; set timeout: {}", SlowLine::kSymptom, to_seconds(needed)));
}

void Wire::send(ByteView frame) {
  followed_reply_ = follows_reply();
  if (!is_unbroken_since(now_)) unbroken_since_ = now_;
  ++known_.counters.requests;
  listener_.send(frame);
  if (at_next_send_) std::exchange(at_next_send_, {})();
  for (auto* observer : observers_) observer->sent(line_.request(), frame, now_);
}

Reply Wire::finish(Duration gap) {
  auto reply = line_.finish(now_);
  const bool was_heard = line_.heard() == Heard::OtherBytes;
  known_.line_free_at = was_heard ? now_ + gap : now_;
  // The quiet after a retry is a gap too, so being heard after it says nothing.
  const bool was_after_quiet = std::exchange(was_retry_, line_.is_retry());
  if (followed_reply_ && !(was_heard && was_after_quiet)) known_.gap.followed_reply(was_heard);
  known_.slow_reads.exchange_ended(line_, reply.answer, options_.timeout, now_);
  look_for_slow_line(reply.answer);
  for (auto* observer : observers_) observer->exchange_ended(reply, now_);
  if (reply.answer == Answer::Lost) {
    ++known_.counters.lost_replies;
    other_client_.reply_lost(now_);
    listener_.reply_lost();
  } else {
    answered_at_ = now_;
  }
  return reply;
}

}  // namespace dell2mqtt::display
