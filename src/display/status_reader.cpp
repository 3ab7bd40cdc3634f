#include "dell2mqtt/display/status_reader.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::display {
namespace {

constexpr Duration kStatusPatience = 250ms;

}  // namespace

using catalog::Value;

StatusReader::StatusReader(const Context& context)
    : Context(context),
      status_(model_.status()),
      serial_number_(model_.find(catalog::kSerialNumber)),
      gap_meter_(context) {}

Task<bool> StatusReader::check() {
  while (true) {
    if (gap_meter_.is_due()) co_await gap_meter_.run();
    if (presence_.doubts_connection()) wire_.reconnect();
    const auto asked = wire_.now();
    auto reading = co_await read_setting(wire_, store_, status_);
    if (presence_.doubts_answer() && !reading.is_lost())
      reading = co_await read_setting(wire_, store_, status_);
    if (!reading.is_lost()) presence_.answered(wire_.now());
    auto verdict = Verdict::Believe;
    if (reading.is_lost() || identity_.is_pinned()) verdict = co_await judge(reading, asked);
    if (verdict == Verdict::AskAgain) continue;

    const bool believed =
        verdict == Verdict::Standby ? take_silent_standby() : verdict == Verdict::Believe && take(reading);
    checked_ = asked;
    ended_ = wire_.now();
    due_ = poller_.next_turn(options_.fast_poll, ended_);
    if (power_.in_transition() || !believed) due_ = std::min(due_, ended_ + kTransitionPoll);
    co_return believed;
  }
}

/// For silence, or for an answer that may be another unit's.
Task<Verdict> StatusReader::judge(const Reading& reading, Time asked) {
  if (reading.is_lost()) {
    identity_.doubt();
    if (wire_.is_paused() && presence_.excuses_lost_connection()) co_return Verdict::AskAgain;
    const auto verdict = presence_.unanswered(reading.heard, asked < settling_.ends(), wire_.now());
    if (verdict == Verdict::Absent) co_await declare_absent(presence_.diagnose());
    co_return verdict;
  }
  const auto serial = co_await read_serial_number();
  const auto verdict =
      identity_.judge(serial.value, serial.is_lost(), phase_from(reading.value), wire_.now());
  if (verdict == Verdict::Absent) {
    const bool is_taken = serial.is_lost() && !presence_.other_reader().empty();
    auto absence = is_taken ? presence_.diagnose() : identity_.describe_absence(serial.value);
    co_await declare_absent(std::move(absence));
  }
  if (verdict == Verdict::AskAgain && !serial.is_lost()) co_await wire_.sleep(kTransitionPoll);
  co_return verdict;
}

Task<> StatusReader::declare_absent(OfflineReason absence) {
  if (absence.is_silence()) {
    power_.fell_silent();
  } else {
    power_.contact_lost();
  }
  absence_ = std::move(absence);
  return wire_.halt();
}

Task<Reading> StatusReader::read_serial_number() {
  auto serial = co_await read_setting(wire_, store_, *serial_number_);
  identified_ = wire_.now();
  co_return serial;
}

bool StatusReader::is_overdue() const {
  return wire_.now() >= due_ + kStatusPatience && wire_.now() > ended_;
}

bool StatusReader::must_precede(const protocol::Request& request) const {
  const bool may_be_other_unit =
      !identity_.is_ours() || (identity_.is_pinned() && !wire_.is_unbroken_since(identified_));
  return may_be_other_unit || gap_meter_.is_due() || wire_.line().out_of_step(request, wire_.now());
}

Task<bool> StatusReader::precede(protocol::Request request) {
  if (identity_.is_pinned() && identity_.is_ours() && !gap_meter_.is_due() &&
      !wire_.line().out_of_step(request, wire_.now())) {
    const auto serial = co_await read_serial_number();
    if (identity_.match(serial.value) == Identity::Match::Same) co_return true;
  }
  co_await check();
  co_return identity_.is_ours();
}

bool StatusReader::take(const Reading& reading) {
  const auto before = power_.state();
  const auto phase = phase_from(reading.value);
  if (phase == Phase::Unknown && wire_.now() < settling_.ends()) return false;
  if (!power_.status_read(phase, wire_.now())) return false;
  if (phase == Phase::Unknown && !std::exchange(has_warned_, true)) {
    listener_.warn(describe_failure(status_.key, reading));
  }
  if (power_.state() != before || reading.value != store_.get(status_)) {
    publish(before == Power::State::On, reading.value, catalog::decode(model_.power(), reading.reply.data));
  }
  return true;
}

bool StatusReader::take_silent_standby() {
  const bool was_off = power_.is_off();
  if (!power_.fell_into_standby(wire_.now())) return false;
  const auto* option = status_.option(status_.option("standby") ? "standby" : "off");
  if (!was_off) publish(false, option ? Value(option->label) : Value(), catalog::on_off(false));
  return true;
}

void StatusReader::publish(bool was_on, const Value& status, const Value& power) {
  store_.set(status_, status);
  store_.set(model_.power(), power);
  if (power_.is_on() && !was_on) {
    poller_.reached_on(wire_.now(), settling_.busy_until());
    known_.totals.reading_resumes();
  }
  if (power_.is_off() || power_.in_transition()) store_.end_picture();
  store_.flush();
}

void StatusReader::power_commanded(bool to_on, bool acknowledged) {
  due_ = wire_.now();
  if (!acknowledged) return;

  store_.set(model_.power(), catalog::on_off(to_on));
  if (const auto* phase = status_.option(to_on ? "warming_up" : "cooling")) store_.set(status_, phase->label);
  store_.flush();
}

}  // namespace dell2mqtt::display
