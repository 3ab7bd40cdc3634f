#include "display/exchange/channel.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

constexpr std::size_t kMostHeard = 64;
/// Noise can pass for a reply now and then.
constexpr int kSightings = 3;
constexpr Duration kLongestPause = 1min;
constexpr Duration kMemory = 1h;

/// However long the time-out is, a reply to an abandoned request is waited for no longer than this.
constexpr Duration kLongestAbandonedWait = 2s;
/// How long to wait for a duplicate of the last reply, which a new ReplyMatcher wouldn't recognise.
constexpr Duration kDuplicateTime = 50ms;

}  // namespace

void OtherClientDetector::heard(ByteView bytes) {
  append(heard_, bytes.first(std::min(bytes.size(), kMostHeard - heard_.size())));
}

bool OtherClientDetector::look(const std::optional<protocol::Request>& last, Time now) {
  if (heard_.empty()) return false;
  const auto heard = std::exchange(heard_, {});
  // It may be a late reply of ours, or the last one again.
  if (!last || now < lost_at_ + kLongestStall) return false;
  const auto is_answered = [&](const catalog::Setting& setting) {
    return setting.read && setting.read->code != last->code &&
           holds_reading(protocol::codec_for(model_), protocol::read_request(setting), heard);
  };
  if (std::ranges::none_of(model_.settings, is_answered)) return false;

  const bool follows_another = now < std::exchange(sighted_at_, now) + kLongestPause;
  sightings_ = follows_another ? std::min(sightings_ + 1, kSightings) : 1;
  const bool is_sure = sightings_ == kSightings;
  there_until_ = std::max(there_until_, now + (is_sure ? kMemory : kLongestPause));
  return is_sure && !std::exchange(is_found_, true);
}

using protocol::Answer;
using protocol::Reply;

Channel::Channel(const catalog::Model& model, const Options& options, Listener& listener,
                 LearnedState& learned)
    : model_(model),
      options_(options),
      listener_(listener),
      learned_(learned),
      matcher_(protocol::codec_for(model), options.baud, learned.unanswered) {}

void Channel::receive(ByteView bytes) {
  if (bytes.empty()) return;
  for (auto* observer : observers_) observer->received(bytes, now_);
  if (!matcher_.is_active()) other_client_.heard(bytes);
  matcher_.receive(bytes, now_);
}

void Channel::resume() {
  if (waiter_) std::exchange(waiter_, {}).resume();
}

void Channel::abandon() {
  waiter_ = {};
  at_next_send_ = {};
  wake_at_ = kNever;
  continuous_since_ = kNever;
  learned_.line_free_at = std::max(learned_.line_free_at, answered_at_ + kDuplicateTime);
  if (!matcher_.is_active()) return;
  learned_.line_free_at = std::min(matcher_.ends_at(), now_ + kLongestAbandonedWait) + gap();
  const auto reply = matcher_.finish(now_);
  for (auto* observer : observers_) observer->exchange_ended(reply, now_);
}

void Channel::pause() {
  is_paused_ = true;
  continuous_since_ = kNever;
}

void Channel::reconnect() {
  if (listener_.reconnect()) pause();
}

Channel::Wait Channel::wait(Time until) {
  wake_at_ = until;
  return {{}, this};
}

Task<> Channel::sleep(Duration duration) {
  const auto until = now_ + duration;
  while (now_ < until) co_await wait(until);
}

Task<> Channel::halt() {
  while (true) co_await wait(kNever);
}

Time Channel::may_send_at() const {
  return is_paused_ ? kNever : std::max(learned_.line_free_at, learned_.power.quiet_until());
}

Task<> Channel::await_turn() {
  while (now_ < may_send_at()) co_await wait(may_send_at());
}

Task<Reply> Channel::exchange(protocol::Request request, Duration timeout) {
  if (request.access == protocol::Access::Read) timeout += learned_.slow_reads.delay_of(request.code);
  if (model_.crcs.contains(request.code)) return exchange_with_either_crc(std::move(request), timeout);
  return exchange_once(std::move(request), timeout, gap());
}

Task<Reply> Channel::exchange_with_either_crc(protocol::Request request, Duration timeout) {
  const auto& crcs = model_.crcs.at(request.code);
  const bool second = learned_.wants_second_crc.contains(request.code);
  request.crc = crcs[second ? 1 : 0];
  auto reply = co_await exchange_once(request, timeout, gap());
  if (reply.answer != Answer::NotUnderstood) co_return reply;

  request.crc = crcs[second ? 0 : 1];
  reply = co_await exchange_once(request, timeout, gap());
  const bool understood = reply.answer == Answer::Done || reply.answer == Answer::Refused;
  if (understood && second) learned_.wants_second_crc.erase(request.code);
  if (understood && !second) learned_.wants_second_crc.insert(request.code);
  co_return reply;
}

Task<Reply> Channel::exchange_once(protocol::Request request, Duration timeout, Duration gap) {
  if (now_ < may_send_at()) co_await await_turn();
  look_for_other_client();
  send(matcher_.begin(request, now_, timeout));
  while (now_ < matcher_.ends_at()) co_await wait(matcher_.ends_at());
  auto reply = finish(gap);
  if (now_ < learned_.line_free_at) reply = co_await keep_gap(std::move(reply));
  co_return reply;
}

Task<Reply> Channel::exchange_raw(Bytes frame) {
  co_await await_turn();
  matcher_.begin_raw(frame, now_, options_.timeout);
  send(frame);
  while (now_ < matcher_.ends_at()) co_await wait(matcher_.ends_at());
  auto reply = finish(gap());
  co_return co_await keep_gap(std::move(reply));
}

/// Drops a reading if the connection was replaced meanwhile, since the new one may lead to another unit.
Task<Reply> Channel::keep_gap(Reply reply) {
  co_await sleep(learned_.line_free_at - now_);
  if (reply.answer != Answer::Lost) answered_at_ = now_;
  co_return matcher_.is_reading() && continuous_since_ == kNever ? Reply() : reply;
}

void Channel::look_for_other_client() {
  if (other_client_.look(matcher_.request(), now_)) {
    const auto* cure = options_.link_kind == LinkKind::Port ? "stop the other program on this port"
                                                            : "have the serial server take only one";
    listener_.warn(fmt::format(
        "replies come that we didn't ask for, so another client uses this display too; {}", cure));
  }
  matcher_.set_shared(other_client_.may_be_there(now_));
}

void Channel::look_for_slow_link(Answer answer) {
  learned_.slow_link.exchange_ended(matcher_, answer, options_.timeout, now_);
  const auto needed = learned_.slow_link.needed_timeout();
  if (needed <= options_.timeout || std::exchange(has_warned_of_slow_link_, true)) return;
  listener_.warn(fmt::format("{}; set timeout: {}", SlowLinkDetector::kSymptom, to_seconds(needed)));
}

void Channel::send(ByteView frame) {
  followed_reply_ = follows_reply();
  if (!is_continuous_since(now_)) continuous_since_ = now_;
  ++learned_.counters.requests;
  listener_.send(frame);
  if (at_next_send_) std::exchange(at_next_send_, {})();
  for (auto* observer : observers_) observer->sent(matcher_.request(), frame, now_);
}

Reply Channel::finish(Duration gap) {
  auto reply = matcher_.finish(now_);
  const bool was_heard = matcher_.heard() == Heard::OtherBytes;
  learned_.line_free_at = was_heard ? now_ + gap : now_;
  // A retry ends with a long pause, so an answer to the next request doesn't prove the gap long enough.
  const bool was_after_quiet = std::exchange(was_retry_, matcher_.is_retry());
  if (followed_reply_ && !(was_heard && was_after_quiet)) learned_.gap.followed_reply(was_heard);
  learned_.slow_reads.exchange_ended(matcher_, reply.answer, options_.timeout, now_);
  look_for_slow_link(reply.answer);
  for (auto* observer : observers_) observer->exchange_ended(reply, now_);
  if (reply.answer == Answer::Lost) {
    ++learned_.counters.lost_replies;
    other_client_.reply_lost(now_);
    listener_.reply_lost();
  } else {
    answered_at_ = now_;
  }
  return reply;
}

}  // namespace dell2mqtt::display
