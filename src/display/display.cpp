#include "dell2mqtt/display/display.hpp"

#include <algorithm>

#include "display/operations/command_runner.hpp"
#include "display/operations/on_demand_reads.hpp"

namespace dell2mqtt::display {
namespace {

/// How long a run of polls may delay publishing the state, to gather its changes into one message.
constexpr Duration kLongestGathering = 1s;
constexpr Duration kLongestGatheringWhileWatched = 100ms;

}  // namespace

struct Display::Parts {
  Parts(const Options& options, Listener& listener, LearnedState& learned, Store& store, Identity& identity)
      : channel(store.model(), options, listener, learned),
        silence(store.model(), options, listener, learned.power),
        schedule(store.model(), options),
        gap_meter(store.model(), options, listener, channel, learned.gap),
        status(listener, channel, store, learned.power, learned.settling, learned.hours, silence, identity,
               schedule, gap_meter),
        reader(listener, channel, store, learned, silence, identity, schedule, status),
        writer(options, channel, store, learned, identity, status, reader),
        power_switch(options, channel, store, learned.power, learned.settling, learned.ack_timeout, silence,
                     status, queue),
        runner(listener, channel, store, learned.power, learned.counters, learned.scenes, silence, status,
               queue, writer, power_switch),
        gets(listener, channel, store, learned.power, schedule, status, reader),
        live_poller(channel, learned, schedule, status, reader) {}

  Channel channel;
  SilenceTracker silence;
  PollSchedule schedule;
  CommandQueue queue;
  GapMeter gap_meter;
  StatusReader status;
  SettingReader reader;
  SettingWriter writer;
  PowerSwitch power_switch;
  CommandRunner runner;
  GetQueue gets;
  LivePoller live_poller;
};

Display::Display(catalog::Unit unit, Options options, Listener& listener, Handover handover)
    : options_(std::move(options)),
      listener_(listener),
      learned_(std::move(handover.learned)),
      store_(std::move(unit), listener),
      availability_(listener, learned_.counters, handover.was_online),
      parts_(std::make_unique<Parts>(options_, listener_, learned_, store_, identity_)) {
  configure_power();
  const auto* serial_number = handover.values.find(catalog::kSerialNumber);
  if (serial_number && !identity_.accept_stored(*serial_number)) {
    learned_.hours = {};
    return;
  }
  store_.take(handover.values);
}

Display::~Display() = default;

void Display::configure_power() {
  learned_.power.configure(
      {options_.silent_standby, store_.model().power().may_toggle, store_.model().silence_after_power_on});
}

void Display::reconfigure(const catalog::Unit& unit, Options options, Time now) {
  parts_->channel.set_now(now);
  const auto before = std::exchange(options_, std::move(options));
  configure_power();
  store_.apply_choices(unit);
  parts_->schedule.follow_intervals(parts_->channel.now());
  if (before.serial_number != options_.serial_number) {
    identity_.reset();
    forget_other_unit();
  }
  parts_->status.check_soon();
  if (!task_) listener_.open_port_soon();
  tick(now);
}

void Display::forget_other_unit() {
  const auto* setting = store_.model().find(catalog::kSerialNumber);
  if (!setting || !identity_.is_other_unit(store_.get(*setting))) return;
  store_.forget_all();
  learned_.hours = {};
}

Handover Display::stop(const std::string& reason, Time now) {
  parts_->channel.set_now(now);
  const bool was_online = is_online();
  availability_.stop(reason);
  learned_.power.contact_lost();
  store_.forget_unconfirmed();
  abandon_work(nullptr);
  release(now);
  learned_.unanswered = parts_->channel.matcher().unanswered();
  return {learned_, store_.contents(), was_online};
}

void Display::port_opened(Time now, std::string mismatch) {
  parts_->channel.set_now(now);
  parts_->channel.abandon();
  parts_->channel.unpause();
  learned_.power.port_opened(now);
  parts_->silence.port_opened(std::move(mismatch));
  identity_.reset();
  start(nullptr);
}

void Display::start(QueuedCommand* waking) {
  parts_->schedule.came_online(parts_->channel.now());
  task_.emplace(run(waking)).start();
}

void Display::port_interrupted() {
  parts_->silence.connection_closed();
  parts_->channel.pause();
}

void Display::port_resumed(Time now) {
  parts_->silence.connection_made();
  parts_->channel.unpause();
  tick(now);
}

void Display::port_failed(const std::string& reason, Time now) {
  parts_->channel.set_now(now);
  learned_.power.contact_lost();
  availability_.go_offline({OfflineReason::Cause::Port, reason});
  abandon_work(nullptr);
}

void Display::received(ByteView bytes, Time now) {
  parts_->channel.set_now(now);
  parts_->channel.receive(bytes);
  tick(now);
}

void Display::tick(Time now) {
  parts_->channel.set_now(now);
  parts_->channel.resume();
  const auto offline = parts_->status.take_offline_reason();
  if (!offline) return;

  availability_.go_offline(*offline);
  auto* waking = learned_.power.may_hear_power_on() ? parts_->queue.first_power_on() : nullptr;
  abandon_work(waking);
  if (waking) {
    start(waking);
  } else {
    listener_.reopen_port();
  }
}

void Display::abandon_work(QueuedCommand* kept) {
  parts_->channel.abandon();
  task_.reset();
  parts_->reader.poll_ended(offline_reason().is_silence());
  store_.forget_unconfirmed(Store::Which::Unreadable);
  parts_->runner.abort_until(kept, {Code::Offline, "the display went offline: " + offline_reason().reason});
  parts_->gets.give_up();
  store_.flush();
}

void Display::submit(Command command, Time now) {
  if (!command.saved_scene.empty() && !command.rejection && takes(command))
    learned_.scenes.recall_queued(command.saved_scene);
  if (reservation_ && !command.rejection && !command.changes.empty() && takes(command)) {
    if (!reservation_->is_full()) {
      reservation_->defer(std::move(command));
      return;
    }
    command.rejection = CommandQueue::too_many();
  }
  submit_reserved(std::move(command), now);
}

void Display::submit_reserved(Command command, Time now) {
  parts_->channel.set_now(now);
  enqueue(std::move(command));
  run_commands(now);
}

void Display::release(Time now) {
  if (!reservation_) return;
  parts_->channel.set_now(now);
  learned_.power.assume_silent_standby(false);
  auto deferred = reservation_->take_deferred();
  reservation_.reset();
  for (auto& command : deferred) enqueue(std::move(command));
  run_commands(now);
}

void Display::enqueue(Command command) {
  if (!command.rejection && !takes(command)) {
    command.rejection = {Code::Offline, "the display is offline: " + offline_reason().reason};
  }
  parts_->runner.add(std::move(command));
}

void Display::run_commands(Time now) {
  if (!task_ && has_commands()) listener_.open_port_soon();
  parts_->reader.set_command_waiting(true);
  tick(now);
}

/// An offline display takes only a power ON, and the commands that follow one.
bool Display::takes(const Command& command) const {
  if (!is_offline()) return true;
  const bool switches_on = !command.changes.empty() && command.changes.front().switches_on();
  return learned_.power.may_hear_power_on() && (switches_on || has_commands());
}

void Display::restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state) {
  for (const auto& [setting, value] : state) {
    if (setting->key == catalog::kSerialNumber && !identity_.accept_stored(value)) return;
  }
  for (const auto& [setting, value] : state) store_.restore(*setting, value);
}

/// A get waits for a reading if one is likely: also before the first status, and after one miss while on.
bool Display::takes_gets() const {
  if (is_offline()) return false;
  return !is_online() || !task_ || learned_.power.is_on() || parts_->reader.can_read();
}

void Display::get(const catalog::Setting& setting, Time now, GetDone done) {
  if (setting.has_state() && setting.read && takes_gets()) {
    parts_->gets.add(setting, std::move(done));
    tick(now);
    return;
  }
  if (setting.has_state()) listener_.publish_value(setting);
  if (done) done();
}

void Display::get_all(Time now, GetDone done) {
  if (takes_gets()) {
    parts_->gets.add_all(std::move(done));
    tick(now);
    return;
  }
  listener_.publish_state();
  if (done) done();
}

void Display::watch_until(Time end, Time now) {
  parts_->live_poller.watch_until(end);
  tick(now);
}

void Display::port_shared(std::string cause) { parts_->silence.set_other_reader(std::move(cause)); }

void Display::written_by(Time time) { parts_->channel.written_by(time); }

Time Display::wake_at() const { return parts_->channel.wake_at(); }

void Display::add_observer(Observer& observer) { parts_->channel.observers().push_back(&observer); }

void Display::remove_observer(Observer& observer) { std::erase(parts_->channel.observers(), &observer); }

bool Display::has_commands() const { return !parts_->queue.empty(); }

std::map<std::string, catalog::Value> Display::waiting_values() const { return parts_->runner.waiting(); }

std::optional<CommandStage> Display::stage_of(const catalog::Setting& setting) const {
  return parts_->queue.stage_of(setting);
}

bool Display::is_getting() const { return !parts_->gets.empty(); }

bool Display::has_waiting_request() const {
  return (has_commands() || is_getting()) && parts_->channel.matcher().is_active();
}

Time Display::review() {
  if (learned_.power.counts_as_online()) availability_.come_online();
  if (!learned_.power.is_on()) store_.forget_unconfirmed();
  parts_->reader.set_command_waiting(false);
  const auto status_for_commands = parts_->runner.review();
  const auto status_for_gets = parts_->gets.review();
  if (!store_.state_changed()) flushed_at_ = parts_->channel.now();
  const auto gathering = parts_->live_poller.is_watched() ? kLongestGatheringWhileWatched : kLongestGathering;
  if (parts_->channel.now() >= flushed_at_ + gathering) store_.flush();
  return std::min({parts_->status.due(), status_for_commands, status_for_gets});
}

Task<> Display::run(QueuedCommand* waking) {
  const auto& power = learned_.power;
  if (waking) {
    co_await parts_->power_switch.wake(*waking);
  } else {
    co_await parts_->status.check();
  }

  for (flushed_at_ = parts_->channel.now();;) {
    if (parts_->channel.now() >= power.deadline()) co_await parts_->power_switch.time_out();
    const auto status_due = review();
    const auto now = parts_->channel.now();
    auto* queued = parts_->status.is_overdue() ? nullptr : parts_->runner.next();
    auto* read = parts_->reader.can_read() ? parts_->schedule.next(power.is_on()) : nullptr;
    const bool is_poll_due = read && now >= read->due;
    const auto live_due = reservation_ ? kNever : parts_->live_poller.due();
    if (queued) {
      co_await parts_->runner.run(*queued);
      parts_->live_poller.command_ran();
    } else if (now >= status_due) {
      co_await parts_->status.check();
    } else if (parts_->gets.takes_turn(is_poll_due)) {
      co_await parts_->gets.serve_single();
    } else if (is_poll_due) {
      co_await parts_->reader.poll(*read);
    } else if (now >= live_due) {
      co_await parts_->live_poller.step();
    } else {
      if (!parts_->gets.is_sweeping()) store_.flush();
      const auto next_due = std::min({status_due, read ? read->due : kNever, live_due, power.deadline()});
      co_await parts_->channel.wait(next_due);
    }
  }
}

}  // namespace dell2mqtt::display
