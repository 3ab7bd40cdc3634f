#include "dell2mqtt/display/status_reader.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Value;
using Verdict = Presence::Verdict;

constexpr Duration kPatience = 250ms;

}  // namespace

StatusReader::StatusReader(const Context& context)
    : Context(context), status_(model_.status()), serial_number_(model_.find(catalog::kSerialNumber)) {}

Task<bool> StatusReader::check() {
  while (true) {
    if (presence_.doubts_connection()) wire_.reconnect();
    const auto asked = wire_.now();
    const auto reading = co_await read_setting(wire_, store_, status_);
    auto verdict = Verdict::Believe;
    if (reading.is_lost()) {
      verdict = presence_.unanswered(reading.heard, asked < settling_.ends());
    } else {
      presence_.answered(wire_.now());
      if (presence_.identity().is_pinned()) verdict = co_await identify(phase_from(reading.value));
    }
    if (verdict == Verdict::Absent) co_await wire_.halt();
    if (verdict == Verdict::AskAgain) continue;

    const bool believed =
        verdict == Verdict::Standby ? take_silent_standby() : verdict == Verdict::Believe && take(reading);
    checked_ = asked;
    ended_ = wire_.now();
    due_ = poller_.next_turn(options_.fast_poll, ended_);
    if (presence_.power().in_transition() || !believed) due_ = std::min(due_, ended_ + kTransitionPoll);
    co_return believed;
  }
}

Task<Verdict> StatusReader::identify(Phase phase) {
  const auto serial = co_await read_setting(wire_, store_, *serial_number_);
  identified_ = wire_.now();
  const auto verdict = presence_.identify(serial.value, serial.is_lost(), phase, wire_.now());
  if (verdict == Verdict::AskAgain && !serial.is_lost()) co_await wire_.sleep(kTransitionPoll);
  co_return verdict;
}

bool StatusReader::is_overdue() const { return wire_.now() >= due_ + kPatience && wire_.now() > ended_; }

bool StatusReader::must_precede(const protocol::Request& request) const {
  const bool may_be_other_unit =
      !presence_.is_ours() || (presence_.identity().is_pinned() && !wire_.is_unbroken_since(identified_));
  return may_be_other_unit || wire_.out_of_step(request);
}

Task<bool> StatusReader::precede(protocol::Request request) {
  if (presence_.is_ours() && !wire_.out_of_step(request)) {
    const auto serial = co_await read_setting(wire_, store_, *serial_number_);
    identified_ = wire_.now();
    if (presence_.identity().match(serial.value) == Identity::Match::Same) co_return true;
  }
  co_await check();
  co_return presence_.is_ours();
}

bool StatusReader::take(const Reading& reading) {
  const auto before = presence_.power().phase();
  const auto phase = phase_from(reading.value);
  if (phase == Phase::Unknown && wire_.now() < settling_.ends()) return false;
  if (!presence_.power().observe(phase, wire_.now())) return false;
  if (phase == Phase::Unknown && !std::exchange(has_warned_, true)) {
    listener_.warn(describe_failure(status_.key, reading));
  }
  if (phase != before || reading.value != store_.get(status_)) {
    publish(before, reading.value, catalog::decode(model_.power(), reading.reply.data));
  }
  return true;
}

bool StatusReader::take_silent_standby() {
  const auto before = presence_.power().phase();
  if (!presence_.power().observe(Phase::Off, wire_.now())) return false;
  const auto* option = status_.option(status_.option("standby") ? "standby" : "off");
  if (before != Phase::Off) publish(before, option ? Value(option->label) : Value(), catalog::on_off(false));
  return true;
}

void StatusReader::publish(Phase before, const Value& status, const Value& power) {
  const auto phase = presence_.power().phase();
  store_.set(status_, status);
  store_.set(model_.power(), power);
  if (phase == Phase::On && before != Phase::On) poller_.reached_on(wire_.now(), settling_.busy_until());
  if (phase != Phase::On && phase != Phase::Unknown) store_.end_picture();
  store_.flush();
}

void StatusReader::power_commanded(bool to_on, bool acknowledged) {
  presence_.power().command(to_on, acknowledged, wire_.now());
  due_ = wire_.now();
  if (to_on) settling_.reset(wire_.now() + model_.power().busy);
  if (!acknowledged) return;

  store_.set(model_.power(), catalog::on_off(to_on));
  if (const auto* phase = status_.option(to_on ? "warming_up" : "cooling")) store_.set(status_, phase->label);
  store_.flush();
}

void StatusReader::give_up_transition() {
  presence_.power().give_up_transition();
  if (presence_.is_silent()) store_.set(status_, {});
}

}  // namespace dell2mqtt::display
