#include "dell2mqtt/display/display.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

/// How long a run of polls may hold back the state that it has changed.
constexpr Duration kLongestGathering = 1s;
constexpr Duration kLongestGatheringWhileWatched = 100ms;

}  // namespace

Display::Display(catalog::Unit unit, Options options, Listener& listener, Handover handover)
    : options_(std::move(options)),
      listener_(listener),
      known_(std::move(handover.knowledge)),
      store_(std::move(unit), listener),
      availability_(listener, known_.counters, handover.was_online) {
  configure_power();
  const auto* serial_number = handover.values.find(catalog::kSerialNumber);
  if (serial_number && !identity_.admit_stored(*serial_number)) {
    known_.totals = {};
    return;
  }
  store_.take(handover.values);
}

Context Display::context() {
  return {model_, options_, listener_, known_, store_, wire_, presence_, identity_, poller_};
}

void Display::configure_power() {
  known_.power.configure({options_.silent_standby, model_.power().may_toggle, model_.silence_after_power_on});
}

void Display::reconfigure(const catalog::Unit& unit, Options options, Time now) {
  wire_.set_now(now);
  const auto before = std::exchange(options_, std::move(options));
  configure_power();
  store_.take_choices(unit);
  poller_.follow_intervals(wire_.now());
  if (before.serial_number != options_.serial_number) {
    identity_.start_afresh();
    forget_other_unit();
  }
  status_.check_soon();
  if (!task_) listener_.open_port_soon();
  tick(now);
}

void Display::forget_other_unit() {
  const auto* setting = model_.find(catalog::kSerialNumber);
  if (!setting || !identity_.is_other_unit(store_.get(*setting))) return;
  store_.forget_all();
  known_.totals = {};
}

Handover Display::stop(const std::string& reason, Time now) {
  wire_.set_now(now);
  const bool was_online = is_online();
  availability_.stop(reason);
  known_.power.contact_lost();
  store_.forget_unconfirmed();
  abandon_work(nullptr);
  release(now);
  known_.unanswered = wire_.line().unanswered();
  return {known_, store_.contents(), was_online};
}

void Display::port_opened(Time now, std::string mismatch) {
  wire_.set_now(now);
  wire_.abandon();
  wire_.unpause();
  known_.power.port_opened(now);
  presence_.port_opened(std::move(mismatch));
  identity_.start_afresh();
  start(nullptr);
}

void Display::start(Job* waking) {
  poller_.came_online(wire_.now());
  task_.emplace(run(waking)).start();
}

void Display::port_interrupted() {
  presence_.connection_closed();
  wire_.pause();
}

void Display::port_resumed(Time now) {
  presence_.connection_made();
  wire_.unpause();
  tick(now);
}

void Display::port_failed(const std::string& reason, Time now) {
  wire_.set_now(now);
  known_.power.contact_lost();
  availability_.go_offline({OfflineReason::Cause::Port, reason});
  abandon_work(nullptr);
}

void Display::received(ByteView bytes, Time now) {
  wire_.set_now(now);
  wire_.receive(bytes);
  tick(now);
}

void Display::tick(Time now) {
  wire_.set_now(now);
  wire_.resume();
  const auto absence = status_.take_absence();
  if (!absence) return;

  availability_.go_offline(*absence);
  auto* waking = known_.power.may_hear_power_on() ? jobs_.first_power_on() : nullptr;
  abandon_work(waking);
  if (waking) {
    start(waking);
  } else {
    listener_.reopen_port();
  }
}

void Display::abandon_work(Job* kept) {
  wire_.abandon();
  task_.reset();
  reader_.poll_ended(offline_reason().is_silence());
  store_.forget_unconfirmed(Store::Which::Unreadable);
  jobs_.abort_until(kept, {Code::Offline, "the display went offline: " + offline_reason().reason});
  gets_.give_up();
  store_.flush();
}

void Display::submit(Command command, Time now) {
  if (reservation_ && !command.rejection && !command.changes.empty() && takes(command)) {
    if (!reservation_->is_full()) {
      reservation_->defer(std::move(command));
      return;
    }
    command.rejection = Queue::too_many();
  }
  submit_reserved(std::move(command), now);
}

void Display::submit_reserved(Command command, Time now) {
  wire_.set_now(now);
  enqueue(std::move(command));
  run_commands(now);
}

void Display::release(Time now) {
  if (!reservation_) return;
  wire_.set_now(now);
  known_.power.assume_silent_standby(false);
  auto deferred = reservation_->take_deferred();
  reservation_.reset();
  for (auto& command : deferred) enqueue(std::move(command));
  run_commands(now);
}

void Display::enqueue(Command command) {
  if (!command.rejection && !takes(command)) {
    command.rejection = {Code::Offline, "the display is offline: " + offline_reason().reason};
  }
  jobs_.add(std::move(command));
}

void Display::run_commands(Time now) {
  if (!task_ && has_commands()) listener_.open_port_soon();
  reader_.set_command_waiting(true);
  tick(now);
}

/// While it is offline, that is a power ON, and the commands that follow one.
bool Display::takes(const Command& command) const {
  if (!is_offline()) return true;
  const bool switches_on = !command.changes.empty() && command.changes.front().switches_on();
  return known_.power.may_hear_power_on() && (switches_on || has_commands());
}

void Display::restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state) {
  for (const auto& [setting, value] : state) {
    if (setting->key == catalog::kSerialNumber && !identity_.admit_stored(value)) return;
  }
  for (const auto& [setting, value] : state) store_.restore(*setting, value);
}

/// Before the first status, and after one that was missed while on, the next will most likely be answered.
bool Display::takes_gets() const {
  if (is_offline()) return false;
  return !is_online() || !task_ || known_.power.is_on() || reader_.can_read();
}

void Display::get(const catalog::Setting& setting, Time now, Gets::Done done) {
  if (setting.has_state() && setting.read && takes_gets()) {
    gets_.add(setting, std::move(done));
    tick(now);
    return;
  }
  if (setting.has_state()) listener_.publish_value(setting);
  if (done) done();
}

void Display::get_all(Time now, Gets::Done done) {
  if (takes_gets()) {
    gets_.add_all(std::move(done));
    tick(now);
    return;
  }
  listener_.publish_state();
  if (done) done();
}

void Display::watch_until(Time end, Time now) {
  live_poll_.watch_until(end);
  tick(now);
}

Time Display::review() {
  if (known_.power.is_present()) availability_.come_online();
  if (!known_.power.is_on()) store_.forget_unconfirmed();
  reader_.set_command_waiting(false);
  const auto status_for_jobs = jobs_.review();
  const auto status_for_gets = gets_.review();
  if (!store_.state_changed()) flushed_at_ = wire_.now();
  const auto gathering = live_poll_.is_watched() ? kLongestGatheringWhileWatched : kLongestGathering;
  if (wire_.now() >= flushed_at_ + gathering) store_.flush();
  return std::min({status_.due(), status_for_jobs, status_for_gets});
}

Task<> Display::run(Job* waking) {
  const auto& power = known_.power;
  if (waking) {
    co_await jobs_.wake(*waking);
  } else {
    co_await status_.check();
  }

  for (flushed_at_ = wire_.now();;) {
    if (wire_.now() >= power.deadline()) co_await jobs_.time_out();
    const auto status_due = review();
    const auto now = wire_.now();
    auto* job = status_.is_overdue() ? nullptr : jobs_.next();
    auto* read = reader_.can_read() ? poller_.next(power.is_on()) : nullptr;
    const bool is_poll_due = read && now >= read->due;
    const auto live_due = reservation_ ? kNever : live_poll_.due();
    if (job) {
      co_await jobs_.run(*job);
      live_poll_.command_ran();
    } else if (now >= status_due) {
      co_await status_.check();
    } else if (gets_.takes_turn(is_poll_due)) {
      co_await gets_.serve_single();
    } else if (is_poll_due) {
      co_await reader_.poll(*read);
    } else if (now >= live_due) {
      co_await live_poll_.step();
    } else {
      if (!gets_.is_sweeping()) store_.flush();
      const auto next_due = std::min({status_due, read ? read->due : kNever, live_due, power.deadline()});
      co_await wire_.wait(next_due);
    }
  }
}

}  // namespace dell2mqtt::display
