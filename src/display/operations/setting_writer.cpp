#include "display/operations/setting_writer.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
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

/// Whether the change means nothing without the present value. A select's "next" can start from an end.
bool needs_present_value(const Change& change) {
  return !change.target() && change.setting->kind != Kind::Select;
}

/// For a write that nothing can confirm, to a display that acknowledges none.
Failure unconfirmed(const Setting& setting) {
  return {Code::Timeout,
          setting.key + " was sent, but this display acknowledges no write, and it can't be read back"};
}

Failure read_failed(const Setting& setting, const Reading& reading) {
  if (reading.is_lost()) return {Code::Timeout, "no reply came to the read of " + setting.key};
  const auto* cause = reading.has_data() ? "gives a value outside the table for" : "refused the read of";
  return {Code::Refused, fmt::format("the display {} {}", cause, setting.key)};
}

Failure no_command(const Store& store, const Setting& setting, const catalog::Value& target) {
  return {Code::InvalidValue,
          fmt::format("no command is known for {} {}; choose it on the display", setting.key,
                      catalog::to_text(store.unit().shown(setting, target)))};
}

Failure nothing_to_choose(const Setting& setting) {
  return {Code::InvalidValue, setting.key + " has no option to go to: each is hidden, or has no command"};
}

}  // namespace

Failure write_failed(const Setting& setting, Answer answer) {
  if (answer == Answer::Lost) return {Code::Timeout, "no reply came to " + setting.key};
  if (answer == Answer::Refused && setting.role == Role::Power)
    return {Code::Refused, "the display refused " + setting.key};
  const auto* cause = answer == Answer::Refused ? "it may not apply to the present source or mode"
                                                : "it doesn't know the command";
  return {Code::Refused, fmt::format("the display refused {}: {}", setting.key, cause)};
}

Failure not_applied(const Store& store, const Setting& setting, const catalog::Value& target) {
  return {Code::NotApplied, fmt::format("the display acknowledged {} {}, but reads back {}", setting.key,
                                        catalog::to_text(store.unit().shown(setting, target)),
                                        catalog::to_text(store.shown(setting)))};
}

Task<> SettingWriter::run(QueuedCommand& queued) {
  queued.stage = CommandStage::Running;
  const auto change = queued.change();
  // A reload may have taken it out of `allow` while it waited.
  const auto& unit = store_.unit();
  if (change.setting ? !unit.allows(*change.setting) : !unit.allow.contains("raw")) {
    queued.complete(forbidden(change.setting ? change.setting->key : "raw"));
    co_return;
  }
  auto outcome = co_await make(queued, change);
  if (outcome.failure && change.setting) {
    // The remote may have switched it off since the last poll.
    co_await status_.check();
    if (!learned_.power.is_on()) {
      if (change.target() && !queued.outdated) {
        queued.stage = CommandStage::Waiting;
        co_return;
      }
      outcome.failure = {Code::NotOn, change.setting->key + " needs the display on"};
    }
    reader_.poll_now(*change.setting);
  }
  if (outcome.superseded) {
    queued.drop();
  } else {
    queued.complete(std::move(outcome.failure));
  }
}

Task<SettingWriter::Outcome> SettingWriter::make(QueuedCommand& queued, const Change& change) {
  if (!change.setting) return send_raw(queued);
  if (!change.setting->has_state()) return press(change);
  if (change.target() && !change.setting->can_set(*change.target())) return check_unsettable(change);
  return store_.unit().can_read(*change.setting) ? set(queued, change) : set_unreadable(change);
}

Task<SettingWriter::Outcome> SettingWriter::send_raw(QueuedCommand& queued) {
  const auto any_write = protocol::write_request(catalog::Opcode());
  if (status_.needs_check_before(any_write)) co_await status_.check_before(any_write);
  if (!identity_.is_ours()) {
    co_return Failure{Code::NotOn, "raw needs the display on, since it gives no serial number in standby"};
  }
  auto frame = queued.change().raw;
  const auto power_on =
      protocol::codec_for(store_.model())
          .encode_request(protocol::write_request(store_.model().power(), catalog::on_off(true)));
  const bool switches_on = !std::ranges::search(frame, power_on).empty();
  if (switches_on) channel_.at_next_send([this] { learned_.power.raw_power_on(channel_.now()); });
  learned_.hours.expect_reset(channel_.now());
  const auto reply = co_await channel_.exchange_raw(std::move(frame));
  if (switches_on) learned_.power.raw_power_on(channel_.now());
  reader_.refresh();
  queued.raw_reply = to_hex(reply.data);
  if (reply.answer != Answer::Lost) co_return Outcome();
  co_return Failure{Code::Timeout, channel_.matcher().heard() == Heard::OnlyEcho
                                       ? "only the echo of the raw bytes came"
                                       : "no reply came to the raw bytes"};
}

Task<SettingWriter::Outcome> SettingWriter::press(const Change& change) {
  const auto& setting = *change.setting;
  auto request = setting.kind == Kind::Secret
                     ? protocol::write_request(setting, std::get<Value>(change.input))
                     : protocol::write_request(*setting.write);
  const auto answer = co_await write(setting, Value(), std::move(request));
  if (answer != Answer::Done && answer != Answer::Lost) co_return write_failed(setting, answer);

  assume_applied(setting);
  store_.forget_unconfirmed(Store::Which::Unreadable);
  const auto* moved = store_.model().find(setting.changes);
  if (setting.role == Role::Reset || (moved && moved->is_total()))
    learned_.hours.expect_reset(channel_.now());
  if (answer == Answer::Lost) co_return unacknowledged(setting, answer);
  if (moved && moved->read) {
    const auto reading = co_await reader_.read(*moved);
    if (reading.has_data()) reader_.store(*moved, reading);
  }
  co_return Outcome();
}

void SettingWriter::assume_applied(const Setting& setting) {
  if (setting.role == Role::Plain) return;
  learned_.settling.begin(setting.busy, channel_.now());
  reader_.refresh();
}

Task<SettingWriter::Outcome> SettingWriter::set(QueuedCommand& queued, const Change& change) {
  const auto& setting = *change.setting;
  const bool needs_value = needs_present_value(change) || setting.may_toggle || setting.down;
  const bool needs_data = !change.target() || setting.block || setting.up;
  Reading present;
  if (needs_value || needs_data || queued.command.is_scene) present = co_await read_now(setting);
  if (present.is_write_only) co_return co_await set_unreadable(change);
  if ((needs_value && !catalog::is_known(present.value)) || (needs_data && !present.has_data())) {
    co_return read_failed(setting, present);
  }
  // With no signal the projector doesn't name its source, and the store has the one that we chose.
  const auto& from = present.no_signal ? store_.get(setting) : present.value;
  const auto target = catalog::resolve(store_.unit(), setting, change.input, from);
  if (!catalog::is_known(target)) co_return nothing_to_choose(setting);
  if (target == present.value) co_return Outcome();
  if (setting.down) co_return co_await step_to_number(queued, setting, target, present);
  if (setting.up) co_return co_await step_through_options(queued, setting, target, present);
  if (setting.block) co_return co_await set_in_block(setting, target, present);
  auto request = protocol::write_request(setting, target);
  co_return co_await write_and_confirm(setting, target, request);
}

/// A saved state may hold an option that no command chooses, and the rest of it must still be restored.
Task<SettingWriter::Outcome> SettingWriter::check_unsettable(const Change& change) {
  const auto& setting = *change.setting;
  const auto present = co_await read_now(setting);
  if (present.value == *change.target()) co_return Outcome();
  co_return no_command(store_, setting, *change.target());
}

Task<SettingWriter::Outcome> SettingWriter::set_in_block(const Setting& setting, Value target,
                                                         Reading present) {
  auto block = present.reply.data;
  if (block.size() <= setting.block->offset) co_return read_failed(setting, present);
  block[setting.block->offset] = catalog::encode(setting, target).front();
  auto request = protocol::write_request(*setting.write, block);
  co_return co_await write_and_confirm(setting, target, request);
}

Task<SettingWriter::Outcome> SettingWriter::set_unreadable(const Change& change) {
  const auto& setting = *change.setting;
  if (needs_present_value(change) && !catalog::is_known(store_.get(setting))) {
    co_return Failure{Code::InvalidValue,
                      setting.key + " can't be read and isn't known yet; send it a value"};
  }
  const auto target = catalog::resolve(store_.unit(), setting, change.input, store_.get(setting));
  if (!catalog::is_known(target)) co_return nothing_to_choose(setting);
  co_return co_await write_unreadable(setting, target);
}

Task<SettingWriter::Outcome> SettingWriter::write_unreadable(const Setting& setting, Value target) {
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

Task<SettingWriter::Outcome> SettingWriter::write_and_confirm(const Setting& setting, Value target,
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
    const auto reading = co_await read_until(
        setting, target, learned_.settling.begin(setting.busy, channel_.now()), is_enough);

    if (has_arrived(reading)) {
      learned_.ack_timeout.confirmed(channel_.matcher());
      if (!acknowledged) learned_.gap.write_arrived();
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

Task<Answer> SettingWriter::write(const Setting& setting, Value target, protocol::Request request) {
  const auto timeout =
      store_.unit().can_read(setting) ? learned_.ack_timeout.get(options_.timeout) : options_.timeout;
  const bool may_repeat = catalog::is_known(target) && !setting.may_toggle;
  while (true) {
    if (status_.needs_check_before(request)) {
      const bool may_send = co_await status_.check_before(request);
      if (!may_send) co_return Answer::Refused;
    }
    auto unconfirmed_before = store_.unconfirmed();
    channel_.at_next_send([&] { mark_unconfirmed(setting, target); });
    const auto reply = co_await channel_.exchange(request, timeout);
    learned_.ack_timeout.written(reply.answer, channel_.matcher());
    if (reply.answer == Answer::Done || reply.answer == Answer::Lost) co_return reply.answer;

    store_.unconfirmed() = std::move(unconfirmed_before);
    const bool is_busy = channel_.now() < learned_.settling.busy_until();
    if (reply.answer != Answer::Refused || !may_repeat || !is_busy) co_return reply.answer;
    co_await channel_.sleep(StatusReader::kTransitionPoll);
  }
}

void SettingWriter::mark_unconfirmed(const Setting& setting, const Value& target) {
  for (const auto& other : store_.model().settings) {
    const bool is_written = &other == &setting && (!catalog::is_known(target) || target != store_.get(other));
    const bool is_reset = setting.role == Role::Reset && other.writable() && other.role != Role::Power;
    const bool may_change = is_written || is_reset || other.key == setting.changes;
    if (may_change && other.has_state()) store_.unconfirmed().insert(&other);
  }
}

Task<Reading> SettingWriter::read_now(const Setting& setting) {
  for (int tries = 1;;) {
    const bool busy = channel_.now() < learned_.settling.busy_until();
    const auto reading = co_await reader_.read(setting);
    if (reading.has_data() || (reading.is_write_only && !busy)) reader_.store(setting, reading);
    if (reading.has_data() || (!busy && (!reading.is_lost() || tries++ == kMostTries))) co_return reading;
    if (busy) co_await channel_.sleep(kReadBackPause);
  }
}

Task<Reading> SettingWriter::read_until(const Setting& setting, Value expected, Time until,
                                        const Condition& condition) {
  Reading last;
  while (true) {
    const bool is_last = channel_.now() >= until;
    auto reading = co_await reader_.read(setting, expected);
    if (!reading.is_lost()) last = std::move(reading);
    if (condition(last) || is_last) co_return last;
    if (status_.is_overdue()) co_await status_.check();
    if (!learned_.power.is_on()) co_return Reading();
    co_await channel_.sleep(std::min(kReadBackPause, until - channel_.now()));
  }
}

SettingWriter::Outcome SettingWriter::unacknowledged(const Setting& setting, Answer answer) const {
  if (answer == Answer::Lost && learned_.ack_timeout.display_sends_none()) return unconfirmed(setting);
  return write_failed(setting, answer);
}

/// Sends one step, never twice, and waits for `reading` to move. If the step is acknowledged and nothing
/// moves, it succeeds, and the caller must notice.
Task<SettingWriter::Outcome> SettingWriter::step(QueuedCommand& queued, const Setting& setting,
                                                 catalog::Opcode opcode, Reading& reading) {
  if (queued.outdated) co_return Outcome::by_newer_value();
  if (status_.is_overdue()) co_await status_.check();
  auto request = protocol::write_request(opcode);
  const auto answer = co_await write(setting, Value(), std::move(request));
  if (answer != Answer::Done && answer != Answer::Lost) co_return write_failed(setting, answer);

  const auto before = reading.reply;
  const Condition has_moved = [&](const Reading& r) { return r.has_data() && r.reply != before; };
  reading =
      co_await read_until(setting, Value(), learned_.settling.begin(setting.busy, channel_.now()), has_moved);
  if (!reading.has_data()) co_return read_failed(setting, reading);
  learned_.settling.end();
  reader_.store(setting, reading);
  if (has_moved(reading)) learned_.ack_timeout.confirmed(channel_.matcher());
  if (answer == Answer::Lost && !has_moved(reading)) co_return write_failed(setting, answer);
  co_return Outcome();
}

Task<SettingWriter::Outcome> SettingWriter::step_through_options(QueuedCommand& queued,
                                                                 const Setting& setting, Value target,
                                                                 Reading reading) {
  std::set<Bytes> seen;
  while (reading.value != target) {
    const bool is_new = seen.insert(reading.reply.data).second;
    if (!is_new) co_return not_applied(store_, setting, target);
    auto outcome = co_await step(queued, setting, *setting.up, reading);
    if (outcome.failure || outcome.superseded) co_return outcome;
  }
  co_return Outcome();
}

// Dell doesn't say which way "up" moves a number, so the first step shows it.
Task<SettingWriter::Outcome> SettingWriter::step_to_number(QueuedCommand& queued, const Setting& setting,
                                                           Value target, Reading reading) {
  const auto wanted = std::get<std::int64_t>(target);
  for (bool is_first = true; reading.value != target; is_first = false) {
    const auto from = std::get<std::int64_t>(reading.value);
    const bool use_up = (wanted > from) != learned_.reversed.contains(setting.key);
    const auto& opcode = use_up ? *setting.up : *setting.down;
    auto outcome = co_await step(queued, setting, opcode, reading);
    if (outcome.failure || outcome.superseded) co_return outcome;
    if (!catalog::is_known(reading.value)) co_return read_failed(setting, reading);

    const auto to = std::get<std::int64_t>(reading.value);
    if (std::abs(wanted - to) < std::abs(wanted - from)) continue;
    const bool at_an_end = from == setting.range->min || from == setting.range->max;
    const bool wrong_way = to == from ? at_an_end : (to > from) != (wanted > from);
    if (!is_first || !wrong_way) co_return not_applied(store_, setting, target);
    if (learned_.reversed.erase(setting.key) == 0) learned_.reversed.insert(setting.key);
  }
  co_return Outcome();
}

}  // namespace dell2mqtt::display
