#include "display/power/status_reader.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::display {
namespace {

constexpr Duration kStatusPatience = 250ms;

}  // namespace

using catalog::Value;

Task<bool> StatusReader::check() {
  while (true) {
    if (should_measure_gap()) co_await gap_meter_.run();
    if (silence_.needs_new_connection()) channel_.reconnect();
    const auto asked = channel_.now();
    auto reading = co_await read_setting(channel_, store_, status_);
    if (silence_.needs_second_answer() && !reading.is_lost())
      reading = co_await read_setting(channel_, store_, status_);
    if (!reading.is_lost()) silence_.answered(channel_.now());
    auto verdict = StatusVerdict::Believe;
    if (reading.is_lost() || identity_.is_pinned()) verdict = co_await judge(reading, asked);
    if (verdict == StatusVerdict::AskAgain) continue;

    const bool believed = verdict == StatusVerdict::Standby
                              ? take_silent_standby()
                              : verdict == StatusVerdict::Believe && take(reading);
    checked_ = asked;
    ended_ = channel_.now();
    due_ = schedule_.next_status_turn(ended_);
    if (power_.in_transition() || !believed) due_ = std::min(due_, ended_ + kTransitionPoll);
    co_return believed;
  }
}

/// Decides what an unanswered read means, or checks the serial number after an answered one.
Task<StatusVerdict> StatusReader::judge(const Reading& reading, Time asked) {
  if (reading.is_lost()) {
    identity_.doubt();
    if (channel_.is_paused() && silence_.excuses_lost_connection()) co_return StatusVerdict::AskAgain;
    const auto verdict = silence_.unanswered(reading.heard, asked < settling_.ends(), channel_.now());
    if (verdict == StatusVerdict::Offline) co_await halt_offline(silence_.diagnose());
    co_return verdict;
  }
  const auto serial = co_await read_serial_number();
  const auto verdict =
      identity_.judge(serial.value, serial.is_lost(), phase_from(reading.value), channel_.now());
  if (verdict == StatusVerdict::Offline) {
    const bool is_taken = serial.is_lost() && !silence_.other_reader().empty();
    auto reason = is_taken ? silence_.diagnose() : identity_.describe_mismatch(serial.value);
    co_await halt_offline(std::move(reason));
  }
  if (verdict == StatusVerdict::AskAgain && !serial.is_lost()) co_await channel_.sleep(kTransitionPoll);
  co_return verdict;
}

Task<> StatusReader::halt_offline(OfflineReason reason) {
  if (reason.is_silence()) {
    power_.fell_silent();
  } else {
    power_.contact_lost();
  }
  offline_reason_ = std::move(reason);
  return channel_.halt();
}

Task<Reading> StatusReader::read_serial_number() {
  auto serial = co_await read_setting(channel_, store_, *serial_number_);
  identified_ = channel_.now();
  co_return serial;
}

bool StatusReader::is_overdue() const {
  return channel_.now() >= due_ + kStatusPatience && channel_.now() > ended_;
}

bool StatusReader::needs_check_before(const protocol::Request& request) const {
  const bool may_be_other_unit =
      !identity_.is_ours() || (identity_.is_pinned() && !channel_.is_continuous_since(identified_));
  return may_be_other_unit || should_measure_gap() || channel_.matcher().out_of_step(request, channel_.now());
}

Task<bool> StatusReader::check_before(protocol::Request request) {
  if (identity_.is_pinned() && identity_.is_ours() && !should_measure_gap() &&
      !channel_.matcher().out_of_step(request, channel_.now())) {
    const auto serial = co_await read_serial_number();
    if (identity_.match(serial.value) == Identity::Match::Same) co_return true;
  }
  co_await check();
  co_return identity_.is_ours();
}

bool StatusReader::take(const Reading& reading) {
  const auto before = power_.state();
  const auto phase = phase_from(reading.value);
  if (phase == Phase::Unknown && channel_.now() < settling_.ends()) return false;
  if (!power_.status_read(phase, channel_.now())) return false;
  if (phase == Phase::Unknown && !std::exchange(has_warned_, true)) {
    listener_.warn(describe_failure(status_.key, reading));
  }
  if (power_.state() != before || reading.value != store_.get(status_)) {
    publish(before == Power::State::On, reading.value,
            catalog::decode(store_.model().power(), reading.reply.data));
  }
  return true;
}

bool StatusReader::take_silent_standby() {
  const bool was_off = power_.is_off();
  if (!power_.fell_into_standby(channel_.now())) return false;
  const auto* option = status_.option(status_.option("standby") ? "standby" : "off");
  if (!was_off) publish(false, option ? Value(option->label) : Value(), catalog::on_off(false));
  return true;
}

void StatusReader::publish(bool was_on, const Value& status, const Value& power) {
  store_.set(status_, status);
  store_.set(store_.model().power(), power);
  if (power_.is_on() && !was_on) {
    schedule_.reached_on(channel_.now(), settling_.busy_until());
    hours_.reading_resumes();
  }
  if (power_.is_off() || power_.in_transition()) store_.end_picture();
  store_.flush();
}

void StatusReader::power_commanded(bool to_on, bool acknowledged) {
  due_ = channel_.now();
  if (!acknowledged) return;

  store_.set(store_.model().power(), catalog::on_off(to_on));
  if (const auto* phase = status_.option(to_on ? "warming_up" : "cooling")) store_.set(status_, phase->label);
  store_.flush();
}

}  // namespace dell2mqtt::display
