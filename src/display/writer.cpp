#include "dell2mqtt/display/writer.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Kind;
using catalog::Role;
using catalog::Setting;
using catalog::to_text;
using catalog::Value;
using protocol::Answer;

constexpr int kMostTries = 3;
constexpr Duration kReadBackPause = 100ms;
/// How long to wait for an acknowledgement from firmware that has shown that it sends none.
constexpr Duration kShortTimeout = 150ms;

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

Writer::Writer(const Options& options, Wire& wire, Store& store, Reader& reader)
    : model_(*store.unit().model), options_(options), wire_(wire), store_(store), reader_(reader) {}

Task<> Writer::run(Job& job) {
  job.stage = Job::Stage::Running;
  const auto change = job.change();
  if (change.is_power()) {
    co_await switch_power(job);
    co_return;
  }
  auto outcome = co_await make(job, change);
  if (outcome.failure && change.setting) {
    // The remote may have switched it off since the last poll.
    co_await reader_.check_status();
    if (!reader_.power().is_on()) {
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
  return change.setting->read ? set(job, change) : set_unreadable(change);
}

Task<Writer::Outcome> Writer::send_raw(Job& job) {
  if (wire_.out_of_step(protocol::write_request(catalog::Opcode()))) co_await reader_.check_status();
  auto frame = job.change().raw;
  const auto reply = co_await wire_.exchange_raw(std::move(frame));
  reader_.refresh();
  job.raw_reply = to_hex(reply.data);
  Outcome outcome;
  if (reply.answer == Answer::Lost) outcome.failure = {Code::Timeout, "no reply came to the raw bytes"};
  co_return outcome;
}

Task<Writer::Outcome> Writer::press(const Change& change) {
  const auto& setting = *change.setting;
  auto request = setting.kind == Kind::Secret
                     ? protocol::write_request(setting, std::get<Value>(change.input))
                     : protocol::write_request(*setting.write);
  const auto answer = co_await write(setting, std::move(request), false);
  if (answer != Answer::Done && answer != Answer::Lost) co_return unanswered(setting, answer);

  if (setting.role != Role::Plain) {
    reader_.begin_settling(setting);
    reader_.refresh();
  }
  for (const auto& other : model_.settings) {
    if (setting.role == Role::Reset && other.has_state() && !other.read) store_.set(other, {});
  }
  if (answer == Answer::Lost) co_return unanswered(setting, answer);
  if (const auto* moved = model_.find(setting.changes)) {
    const auto reading = co_await reader_.read(*moved);
    if (reading.has_data()) reader_.store(*moved, reading);
  }
  co_return Outcome();
}

Task<Writer::Outcome> Writer::set(Job& job, const Change& change) {
  const auto& setting = *change.setting;
  const bool needs_value = !change.target() || setting.may_toggle || setting.down;
  const bool needs_data = setting.block || setting.up;
  Reading present;
  if (needs_value || needs_data || job.command.is_scene) present = co_await read_now(setting);
  if ((needs_value && !catalog::is_known(present.value)) || (needs_data && !present.has_data())) {
    co_return unreadable(setting, present);
  }
  const auto target = resolve(change, present.value);
  if (target == present.value) co_return Outcome();
  if (setting.down) co_return co_await step_to_number(job, setting, target, present);
  if (setting.up) co_return co_await step_through_options(job, setting, target, present);
  if (setting.block) co_return co_await set_in_block(setting, target, present);
  auto request = protocol::write_request(setting, target);
  co_return co_await write_and_confirm(setting, target, request);
}

Task<Writer::Outcome> Writer::set_in_block(const Setting& setting, Value target, Reading present) {
  auto block = present.reply.data;
  if (block.size() <= setting.block->offset) co_return unreadable(setting, present);
  block[setting.block->offset] = catalog::encode(setting, target).front();
  auto request = protocol::write_request(*setting.write, block);
  co_return co_await write_and_confirm(setting, target, request);
}

Task<Writer::Outcome> Writer::set_unreadable(const Change& change) {
  const auto& setting = *change.setting;
  if (!change.target() && !catalog::is_known(store_.get(setting))) {
    Outcome outcome;
    outcome.failure = {Code::InvalidValue,
                       setting.key + " can't be read and isn't known yet; send it a value"};
    co_return outcome;
  }
  const auto target = resolve(change, store_.get(setting));
  const auto request = protocol::write_request(setting, target);
  auto answer = Answer::Lost;
  for (int tries = 0; tries < kMostTries && answer == Answer::Lost; ++tries) {
    answer = co_await write(setting, request, true);
    // An unanswered write may have arrived.
    if (answer == Answer::Lost && store_.get(setting) != target) store_.set(setting, {});
  }
  if (answer != Answer::Done) co_return unanswered(setting, answer);
  store_.set(setting, target);
  co_return Outcome();
}

Task<Writer::Outcome> Writer::write_and_confirm(const Setting& setting, Value target,
                                                protocol::Request request) {
  for (int tries = 1;; ++tries) {
    const auto answer = co_await write(setting, request, !setting.may_toggle);
    if (answer != Answer::Done && answer != Answer::Lost) co_return unanswered(setting, answer);

    const bool acknowledged = answer == Answer::Done;
    const auto has_arrived = [&](const Reading& r) {
      return r.value == target || (r.no_signal && acknowledged);
    };
    // With no acknowledgement, the first sign that the write was lost is reason to send it again.
    const bool eager = !acknowledged && !setting.may_toggle && tries < kMostTries;
    const Condition is_enough = [&](const Reading& r) { return has_arrived(r) || (eager && r.has_data()); };
    const auto reading = co_await read_until(setting, target, reader_.begin_settling(setting), is_enough);

    if (has_arrived(reading)) {
      writes_go_unanswered_ = model_.early_firmware && !acknowledged;
      reader_.store_written(setting, reading, target);
      co_return Outcome();
    }
    if (!reading.has_data()) co_return unreadable(setting, reading);
    if (eager) continue;
    reader_.store(setting, reading);
    if (acknowledged) co_return not_applied(setting, target);
    if (tries >= kMostTries) co_return unanswered(setting, answer);
  }
}

Task<Answer> Writer::write(const Setting& setting, protocol::Request request, bool may_repeat) {
  const bool is_confirmed = may_repeat && setting.read;
  const auto timeout =
      writes_go_unanswered_ && is_confirmed ? std::min(options_.timeout, kShortTimeout) : options_.timeout;
  while (true) {
    const auto reply = co_await reader_.exchange(request, timeout);
    if (reply.answer != Answer::Refused || !may_repeat || !reader_.is_busy()) co_return reply.answer;
    co_await wire_.sleep(Reader::kTransitionPoll);
  }
}

Task<Reading> Writer::read_now(const Setting& setting) {
  for (int tries = 1;;) {
    const bool busy = reader_.is_busy();
    const auto reading = co_await reader_.read(setting);
    if (reading.has_data()) reader_.store(setting, reading);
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
    const bool gives_up = is_last || (reading.is_lost() && wire_.now() >= until);
    if (!reading.is_lost()) last = std::move(reading);
    if (condition(last) || gives_up) co_return last;
    if (reader_.status_overdue()) co_await reader_.check_status();
    if (!reader_.power().is_on()) co_return Reading();
    co_await wire_.sleep(std::min(kReadBackPause, until - wire_.now()));
  }
}

void Writer::poll_now(const Setting& setting) {
  auto* poll = reader_.poller().find(setting);
  if (poll && poll->misses == 0) poll->due = wire_.now();
}

Writer::Outcome Writer::unanswered(const Setting& setting, Answer answer) {
  if (answer == Answer::Lost) return {Failure{Code::Timeout, "no reply came to " + setting.key}};
  const auto* cause = answer == Answer::Refused ? "it may not apply to the present source or mode"
                                                : "it doesn't know the command";
  return {Failure{Code::Refused, fmt::format("the display refused {}: {}", setting.key, cause)}};
}

Writer::Outcome Writer::unreadable(const Setting& setting, const Reading& reading) {
  if (reading.is_lost()) return {Failure{Code::Timeout, "no reply came to the read of " + setting.key}};
  const auto* cause = reading.has_data() ? "gives a value outside the table for" : "refused the read of";
  return {Failure{Code::Refused, fmt::format("the display {} {}", cause, setting.key)}};
}

Writer::Outcome Writer::not_applied(const Setting& setting, const Value& target) const {
  return {Failure{Code::NotApplied, fmt::format("the display acknowledged {} {}, but reads back {}",
                                                setting.key, to_text(store_.unit().shown(setting, target)),
                                                to_text(store_.shown(setting)))}};
}

}  // namespace dell2mqtt::display
