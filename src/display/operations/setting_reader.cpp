#include "display/operations/setting_reader.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Role;
using catalog::Setting;
using catalog::Value;
using protocol::Reply;

/// A poll is suspended once the display has fallen silent after it this many times in a row.
constexpr int kMostOutages = 2;
constexpr Duration kSuspension = 24h;
/// A read that is slow holds the wire for no more than this part of the time.
constexpr int kSlowReadShare = 5;

bool changes_other_settings(Role role) {
  return role == Role::Layout || role == Role::Source || role == Role::Preset;
}

}  // namespace

Task<Reading> SettingReader::read(const Setting& setting, Value expected, const bool* preempt) {
  if (status_.needs_check_before(protocol::read_request(setting))) {
    return read_after_status(setting, std::move(expected), preempt);
  }
  return read_setting(channel_, store_, setting, std::move(expected), preempt);
}

Task<Reading> SettingReader::read_after_status(const Setting& setting, Value expected, const bool* preempt) {
  auto request = protocol::read_request(setting);
  const bool may_send = co_await status_.check_before(std::move(request));
  if (!may_send) co_return Reading{Reply{protocol::Answer::Refused}};
  co_return co_await read_setting(channel_, store_, setting, std::move(expected), preempt);
}

Task<Reading> SettingReader::read_mask(const Setting& setting) {
  auto request = protocol::mask_request(*setting.mask);
  if (status_.needs_check_before(request)) {
    const bool may_send = co_await status_.check_before(request);
    if (!may_send) co_return Reading{Reply{protocol::Answer::Refused}};
  }
  Reading reading;
  reading.reply = co_await channel_.exchange(std::move(request));
  if (reading.has_data()) {
    const auto mask = catalog::to_number(setting, reading.reply.data);
    reading.value = std::int64_t{mask};
    store_.set_mask(*setting.mask, mask);
  }
  co_return reading;
}

void SettingReader::store(const Setting& setting, const Reading& reading) {
  if (reading.is_write_only && store_.unit().can_read(setting)) store_.forget(setting);
  if (reading.has_data() || reading.is_write_only) store_.set_readable(setting, reading.has_data());
  if (!store_.unit().can_read(setting)) return;
  if (setting.no_signal) {
    if (catalog::is_known(reading.value) && store_.signal() == catalog::on_off(false)) refresh();
    store_.set_signal(reading.is_understood() ? catalog::on_off(!reading.no_signal) : Value());
  }
  // With no signal the projector doesn't say where it is looking, so only our own choice is known.
  if (reading.no_signal && store_.get(setting) == learned_.chosen_source) return;
  // With no polls, nothing would show whether a fall lasts.
  if (schedule_.is_enabled() &&
      !learned_.hours.believes(setting, store_.get(setting), reading.value, channel_.now()))
    return;
  const bool was_known = catalog::is_known(store_.get(setting));
  const bool changed = store_.set(setting, reading.value);
  if (changed && was_known && catalog::is_known(reading.value) && changes_other_settings(setting.role)) {
    refresh();
  }
  if (!setting.shares_read) return;
  for (const auto& other : store_.model().settings) {
    if (other.read == setting.read) store_.set(other, catalog::decode(other, reading.reply.data));
  }
}

void SettingReader::store_written(const Setting& setting, const Reading& reading, const Value& target) {
  if (setting.no_signal) learned_.chosen_source = target;
  store_.set_readable(setting, !reading.is_write_only);
  store_.set(setting, target);
  store(setting, reading);
  if (setting.role == Role::Plain) {
    learned_.settling.end();
  } else {
    refresh();
  }
}

Task<bool> SettingReader::poll(PollSchedule::Read& read, bool is_asked_for) {
  if (read.outages >= kMostOutages) suspend(read);
  if (channel_.now() < read.suspended_until && !is_asked_for) {
    if (!read.is_mask) store(*read.setting, {});
    read.awaited = false;
    read.due = read.suspended_until;
    co_return true;
  }
  const auto& setting = *read.setting;
  const auto asked = channel_.now();
  auto reader = read.is_mask ? read_mask(setting) : this->read(setting, {}, &is_command_waiting_);
  const auto reading = co_await reader;
  if (reading.preempted) co_return false;

  const bool has_no_reading = !catalog::is_known(store_.get(setting)) || !store_.unit().can_read(setting);
  const bool is_old_failure = read.has_warned && !reading.is_lost() && has_no_reading;
  if (reading.is_understood() || is_old_failure) co_return take_poll(read, reading);

  // Before a failure counts against a setting: is the display there, on, and listening?
  if (reading.is_lost() && learned_.power.is_on()) {
    silence_.may_be_stalled_since(asked);
    unanswered_ = &read;
  }
  const bool believed = co_await status_.check();
  poll_ended(silence_.is_silent());
  const auto excused_until = reading.is_lost() ? learned_.settling.ends() : learned_.settling.busy_until();
  if (!learned_.power.is_on()) {
    read.misses = 0;
    read.succeeded = false;
    schedule_.finish(read, channel_.now());
    co_return true;
  }
  if (!believed || asked < excused_until) {
    read.due = std::max(excused_until, channel_.now() + StatusReader::kTransitionPoll);
    co_return true;
  }
  co_return take_poll(read, reading);
}

void SettingReader::poll_now(const Setting& setting) {
  auto* poll = schedule_.find(setting);
  if (poll && poll->misses == 0) poll->due = channel_.now();
}

void SettingReader::poll_ended(bool in_silence) {
  if (unanswered_ && in_silence) ++unanswered_->outages;
  unanswered_ = nullptr;
}

bool SettingReader::take_poll(PollSchedule::Read& read, const Reading& reading) {
  read.outages = 0;
  read.suspended_until = {};
  read.misses = reading.is_lost() ? std::min(read.misses + 1, 100) : 0;
  if (read.misses > 0 && read.misses < PollSchedule::kMostMisses) {
    read.due = channel_.now();
    return false;
  }
  read.succeeded = reading.is_understood();
  if (!read.is_mask) store(*read.setting, reading);
  if (read.is_once()) check_name(*read.setting, reading.value);
  if (!read.succeeded && !std::exchange(read.has_warned, true) && !identity_.is_other_model()) {
    listener_.warn(describe_failure((read.is_mask ? "the options of " : "") + read.setting->key, reading) +
                   (channel_.has_other_client() ? "; the other client may be the cause" : ""));
  }
  schedule_.finish(read, channel_.now());
  if (read.is_mask || read.due == kNever) return true;
  if (learned_.hours.is_in_doubt(*read.setting))
    read.due = std::min(read.due, channel_.now() + HoursFilter::kReadingInterval);
  read.due = std::max(
      read.due, channel_.now() + kSlowReadShare * learned_.slow_reads.delay_of(read.setting->read->code));
  return true;
}

void SettingReader::suspend(PollSchedule::Read& read) {
  listener_.warn(
      fmt::format("{}{} is no longer polled, since the display twice answered nothing more after that read; "
                  "it is tried again in a day, and at each get of it",
                  read.is_mask ? "the options of " : "", read.setting->key));
  read.outages = kMostOutages - 1;
  read.suspended_until = channel_.now() + kSuspension;
}

void SettingReader::check_name(const Setting& setting, const Value& value) {
  const bool is_awake = learned_.power.is_on() && channel_.now() >= learned_.settling.busy_until();
  if (setting.key == catalog::kModelName && is_awake) identity_.model_name_read(value);
  if (setting.key == catalog::kSerialNumber) identity_.serial_number_read(value);
}

}  // namespace dell2mqtt::display
