#include "dell2mqtt/display/writer.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/display/failures.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Kind;
using catalog::Role;
using catalog::Setting;
using catalog::Value;
using protocol::Answer;

constexpr int kMostTries = 3;
constexpr Duration kReadBackPause = 100ms;

/// The value that a toggle or a nudge leads to.
Value resolve(const Change& change, const Value& present) {
  if (change.target()) return *change.target();
  const auto* nudge = std::get_if<catalog::Nudge>(&change.input);
  if (!nudge) return catalog::on_off(present != catalog::on_off(true));
  const auto [min, max, step] = *change.setting->range;
  // A value between two steps goes to the next one in that direction.
  const auto offset = std::get<std::int64_t>(present) - min;
  const auto steps = nudge->direction > 0 ? offset / step + 1 : (offset + step - 1) / step - 1;
  return std::clamp(min + steps * step, min, max);
}

}  // namespace

Task<> Writer::run(Job& job) {
  job.stage = Job::Stage::Running;
  const auto change = job.change();
  // A reload may have taken it out of `allow` while it waited.
  const auto& unit = store_.unit();
  if (change.setting ? !unit.allows(*change.setting) : !unit.allow.contains("raw")) {
    job.complete(forbidden(change.setting ? change.setting->key : "raw"));
    co_return;
  }
  auto outcome = co_await make(job, change);
  if (outcome.failure && change.setting) {
    // The remote may have switched it off since the last poll.
    co_await status_.check();
    if (!power_.is_on()) {
      if (change.target() && !job.outdated) {
        job.stage = Job::Stage::Waiting;
        co_return;
      }
      outcome.failure = {Code::NotOn, change.setting->key + " needs the display on"};
    }
    poll_now(*change.setting);
  }
  if (outcome.superseded) {
    job.drop();
  } else {
    job.complete(std::move(outcome.failure));
  }
}

Task<Writer::Outcome> Writer::make(Job& job, const Change& change) {
  if (!change.setting) return send_raw(job);
  if (!change.setting->has_state()) return press(change);
  if (change.target() && !change.setting->can_set(*change.target())) return keep(change);
  return store_.unit().can_read(*change.setting) ? set(job, change) : set_unreadable(change);
}

Task<Writer::Outcome> Writer::send_raw(Job& job) {
  const auto any_write = protocol::write_request(catalog::Opcode());
  if (status_.must_precede(any_write)) co_await status_.precede(any_write);
  if (!identity_.is_ours()) {
    co_return Failure{Code::NotOn, "raw needs the display on, since it gives no serial number in standby"};
  }
  auto frame = job.change().raw;
  const auto power_on = protocol::codec_for(model_).encode_request(
      protocol::write_request(model_.power(), catalog::on_off(true)));
  const bool switches_on = !std::ranges::search(frame, power_on).empty();
  if (switches_on) wire_.at_next_send([this] { power_.raw_power_on(wire_.now()); });
  known_.totals.expect_reset(wire_.now());
  const auto reply = co_await wire_.exchange_raw(std::move(frame));
  if (switches_on) power_.raw_power_on(wire_.now());
  reader_.refresh();
  job.raw_reply = to_hex(reply.data);
  if (reply.answer != Answer::Lost) co_return Outcome();
  co_return Failure{Code::Timeout, wire_.line().heard() == Heard::OnlyEcho
                                       ? "only the echo of the raw bytes came"
                                       : "no reply came to the raw bytes"};
}

Task<Writer::Outcome> Writer::press(const Change& change) {
  const auto& setting = *change.setting;
  auto request = setting.kind == Kind::Secret
                     ? protocol::write_request(setting, std::get<Value>(change.input))
                     : protocol::write_request(*setting.write);
  const auto answer = co_await write(setting, Value(), std::move(request));
  if (answer != Answer::Done && answer != Answer::Lost) co_return write_failed(setting, answer);

  assume_applied(setting);
  store_.forget_unconfirmed(Store::Which::Unreadable);
  const auto* moved = model_.find(setting.changes);
  if (setting.role == Role::Reset || (moved && moved->is_total())) known_.totals.expect_reset(wire_.now());
  if (answer == Answer::Lost) co_return unacknowledged(setting, answer);
  if (moved && moved->read) {
    const auto reading = co_await reader_.read(*moved);
    if (reading.has_data()) reader_.store(*moved, reading);
  }
  co_return Outcome();
}

void Writer::assume_applied(const Setting& setting) {
  if (setting.role == Role::Plain) return;
  settling_.begin(setting.busy, wire_.now());
  reader_.refresh();
}

Task<Writer::Outcome> Writer::set(Job& job, const Change& change) {
  const auto& setting = *change.setting;
  const bool needs_value = !change.target() || setting.may_toggle || setting.down;
  const bool needs_data = setting.block || setting.up;
  Reading present;
  if (needs_value || needs_data || job.command.is_scene) present = co_await read_now(setting);
  if (present.is_write_only) co_return co_await set_unreadable(change);
  if ((needs_value && !catalog::is_known(present.value)) || (needs_data && !present.has_data())) {
    co_return read_failed(setting, present);
  }
  const auto target = resolve(change, present.value);
  if (target == present.value) co_return Outcome();
  if (setting.down) co_return co_await step_to_number(job, setting, target, present);
  if (setting.up) co_return co_await step_through_options(job, setting, target, present);
  if (setting.block) co_return co_await set_in_block(setting, target, present);
  auto request = protocol::write_request(setting, target);
  co_return co_await write_and_confirm(setting, target, request);
}

/// A saved state may hold an option that no command chooses, and the rest of it must still be restored.
Task<Writer::Outcome> Writer::keep(const Change& change) {
  const auto& setting = *change.setting;
  const auto present = co_await read_now(setting);
  if (present.value == *change.target()) co_return Outcome();
  co_return no_command(store_, setting, *change.target());
}

Task<Writer::Outcome> Writer::set_in_block(const Setting& setting, Value target, Reading present) {
  auto block = present.reply.data;
  if (block.size() <= setting.block->offset) co_return read_failed(setting, present);
  block[setting.block->offset] = catalog::encode(setting, target).front();
  auto request = protocol::write_request(*setting.write, block);
  co_return co_await write_and_confirm(setting, target, request);
}

Task<Writer::Outcome> Writer::set_unreadable(const Change& change) {
  const auto& setting = *change.setting;
  if (!change.target() && !catalog::is_known(store_.get(setting))) {
    co_return Failure{Code::InvalidValue,
                      setting.key + " can't be read and isn't known yet; send it a value"};
  }
  const auto target = resolve(change, store_.get(setting));
  co_return co_await write_unreadable(setting, target);
}

Task<Writer::Outcome> Writer::write_unreadable(const Setting& setting, Value target) {
  const auto request = protocol::write_request(setting, target);
  auto answer = Answer::Lost;
  for (int tries = 0; tries < kMostTries && answer == Answer::Lost; ++tries) {
    answer = co_await write(setting, target, request);
    if (answer == Answer::Lost) store_.forget_unconfirmed(Store::Which::Unreadable);
  }
  if (answer != Answer::Done) co_return unacknowledged(setting, answer);
  store_.set(setting, target);
  assume_applied(setting);
  co_return Outcome();
}

Task<Writer::Outcome> Writer::write_and_confirm(const Setting& setting, Value target,
                                                protocol::Request request) {
  for (int tries = 1;; ++tries) {
    const auto answer = co_await write(setting, target, request);
    if (answer != Answer::Done && answer != Answer::Lost) co_return write_failed(setting, answer);

    const bool acknowledged = answer == Answer::Done;
    const auto has_arrived = [&](const Reading& r) {
      return r.value == target || ((r.no_signal || r.is_write_only) && acknowledged);
    };
    // With no acknowledgement, the first sign that the write was lost is reason to send it again.
    const bool eager = !acknowledged && !setting.may_toggle && tries < kMostTries;
    const Condition is_enough = [&](const Reading& r) {
      return has_arrived(r) || r.is_write_only || (eager && r.has_data());
    };
    const auto reading =
        co_await read_until(setting, target, settling_.begin(setting.busy, wire_.now()), is_enough);

    if (has_arrived(reading)) {
      known_.ack_timeout.confirmed(wire_.line());
      if (!acknowledged) known_.gap.write_arrived();
      reader_.store_written(setting, reading, target);
      co_return Outcome();
    }
    if (reading.is_write_only) {
      reader_.store(setting, reading);
      co_return co_await write_unreadable(setting, target);
    }
    if (!reading.has_data()) co_return read_failed(setting, reading);
    if (eager) continue;
    reader_.store(setting, reading);
    if (acknowledged) co_return not_applied(store_, setting, target);
    if (tries >= kMostTries) co_return write_failed(setting, answer);
  }
}

Task<Answer> Writer::write(const Setting& setting, Value target, protocol::Request request) {
  const auto timeout =
      store_.unit().can_read(setting) ? known_.ack_timeout.get(options_.timeout) : options_.timeout;
  const bool may_repeat = catalog::is_known(target) && !setting.may_toggle;
  while (true) {
    if (status_.must_precede(request)) {
      const bool may_send = co_await status_.precede(request);
      if (!may_send) co_return Answer::Refused;
    }
    auto unconfirmed_before = store_.unconfirmed();
    wire_.at_next_send([&] { mark_unconfirmed(setting, target); });
    const auto reply = co_await wire_.exchange(request, timeout);
    known_.ack_timeout.written(reply.answer, wire_.line());
    if (reply.answer == Answer::Done || reply.answer == Answer::Lost) co_return reply.answer;

    store_.unconfirmed() = std::move(unconfirmed_before);
    const bool is_busy = wire_.now() < settling_.busy_until();
    if (reply.answer != Answer::Refused || !may_repeat || !is_busy) co_return reply.answer;
    co_await wire_.sleep(StatusReader::kTransitionPoll);
  }
}

void Writer::mark_unconfirmed(const Setting& setting, const Value& target) {
  for (const auto& other : model_.settings) {
    const bool is_written = &other == &setting && (!catalog::is_known(target) || target != store_.get(other));
    const bool is_reset = setting.role == Role::Reset && other.writable() && other.role != Role::Power;
    const bool may_change = is_written || is_reset || other.key == setting.changes;
    if (may_change && other.has_state()) store_.unconfirmed().insert(&other);
  }
}

Task<Reading> Writer::read_now(const Setting& setting) {
  for (int tries = 1;;) {
    const bool busy = wire_.now() < settling_.busy_until();
    const auto reading = co_await reader_.read(setting);
    if (reading.has_data() || (reading.is_write_only && !busy)) reader_.store(setting, reading);
    if (reading.has_data() || (!busy && (!reading.is_lost() || tries++ == kMostTries))) co_return reading;
    if (busy) co_await wire_.sleep(kReadBackPause);
  }
}

Task<Reading> Writer::read_until(const Setting& setting, Value expected, Time until,
                                 const Condition& condition) {
  Reading last;
  while (true) {
    const bool is_last = wire_.now() >= until;
    auto reading = co_await reader_.read(setting, expected);
    if (!reading.is_lost()) last = std::move(reading);
    if (condition(last) || is_last) co_return last;
    if (status_.is_overdue()) co_await status_.check();
    if (!power_.is_on()) co_return Reading();
    co_await wire_.sleep(std::min(kReadBackPause, until - wire_.now()));
  }
}

void Writer::poll_now(const Setting& setting) {
  auto* poll = poller_.find(setting);
  if (poll && poll->misses == 0) poll->due = wire_.now();
}

Writer::Outcome Writer::unacknowledged(const Setting& setting, Answer answer) const {
  if (answer == Answer::Lost && known_.ack_timeout.display_sends_none()) return unconfirmed(setting);
  return write_failed(setting, answer);
}

}  // namespace dell2mqtt::display
