#include "dell2mqtt/display/wire.hpp"

#include <algorithm>

#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {

using protocol::Answer;
using protocol::Reply;

Wire::Wire(const catalog::Model& model, const Options& options, Listener& listener, Counters& counters)
    : model_(model),
      options_(options),
      listener_(listener),
      counters_(counters),
      line_(protocol::codec_for(model), options.baud),
      power_on_(protocol::codec_for(model).encode_request(
          protocol::write_request(model.power(), catalog::on_off(true)))) {}

void Wire::receive(ByteView bytes) {
  if (bytes.empty()) return;
  for (auto* observer : observers_) observer->received(bytes, now_);
  line_.receive(bytes, now_);
}

void Wire::resume() {
  if (waiter_) std::exchange(waiter_, {}).resume();
}

void Wire::abandon() {
  waiter_ = {};
  wake_at_ = kNever;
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

Task<Reply> Wire::exchange(protocol::Request request, Duration timeout) {
  if (model_.crcs.contains(request.code)) return exchange_with_either_crc(std::move(request), timeout);
  return exchange_once(std::move(request), timeout);
}

Task<Reply> Wire::exchange_with_either_crc(protocol::Request request, Duration timeout) {
  const auto& crcs = model_.crcs.at(request.code);
  const bool second = wants_second_crc_.contains(request.code);
  request.crc = crcs[second ? 1 : 0];
  auto reply = co_await exchange_once(request, timeout);
  if (reply.answer != Answer::NotUnderstood) co_return reply;

  request.crc = crcs[second ? 0 : 1];
  reply = co_await exchange_once(request, timeout);
  const bool understood = reply.answer == Answer::Done || reply.answer == Answer::Refused;
  if (understood && second) wants_second_crc_.erase(request.code);
  if (understood && !second) wants_second_crc_.insert(request.code);
  co_return reply;
}

Task<Reply> Wire::exchange_once(protocol::Request request, Duration timeout) {
  while (now_ < may_send_at()) co_await wait(may_send_at());
  send(line_.begin(request, now_, timeout));
  while (now_ < line_.ends_at()) co_await wait(line_.ends_at());
  co_return finish();
}

Task<Reply> Wire::exchange_raw(Bytes frame) {
  while (now_ < may_send_at()) co_await wait(may_send_at());
  line_.begin_raw(frame, now_, options_.timeout);
  send(frame);
  while (now_ < line_.ends_at()) co_await wait(line_.ends_at());
  co_return finish();
}

void Wire::send(ByteView frame) {
  is_powering_on_ = !line_.is_reading() && !std::ranges::search(frame, power_on_).empty();
  // Set now as well as after the reply, since the port may fail and return in between.
  if (is_powering_on_) silent_until_ = now_ + model_.silence_after_power_on;
  if (!is_unbroken_since(now_)) unbroken_since_ = now_;
  ++counters_.requests;
  listener_.send(frame);
  for (auto* observer : observers_) observer->sent(line_.request(), frame, now_);
}

Reply Wire::finish() {
  if (is_powering_on_) silent_until_ = now_ + model_.silence_after_power_on;
  auto reply = line_.finish(now_);
  for (auto* observer : observers_) observer->exchange_ended(reply, now_);
  if (reply.answer == Answer::Lost) {
    ++counters_.lost_replies;
  } else {
    answered_at_ = now_;
  }
  return reply;
}

}  // namespace dell2mqtt::display
