#include "dell2mqtt/display/display.hpp"

#include <algorithm>

#include <fmt/core.h>

namespace dell2mqtt::display {
namespace {

/// How long a command waits in standby for a power on, since a scene's parts come in any order.
constexpr Duration kStandbyGrace = 2s;
/// How long a run of polls may hold back the state that it has changed.
constexpr Duration kLongestGathering = 1s;

}  // namespace

Display::Display(catalog::Unit unit, Options options, Listener& listener)
    : options_(std::move(options)),
      listener_(listener),
      store_(std::move(unit), listener),
      wire_(*store_.unit().model, options_, listener, counters_),
      presence_(*store_.unit().model, options_, listener),
      poller_(*store_.unit().model, options_) {}

Context Display::context() {
  return {*store_.unit().model, options_, listener_, store_, wire_, presence_, poller_, settling_};
}

void Display::port_opened(Time now, std::string mismatch) {
  wire_.set_now(now);
  wire_.abandon();
  wire_.unpause();
  presence_.port_opened(std::move(mismatch));
  start(nullptr);
}

void Display::start(Job* waking) {
  settling_.reset(wire_.now());
  poller_.came_online(wire_.now());
  task_.emplace(run(waking)).start();
}

void Display::port_resumed(Time now) {
  wire_.unpause();
  tick(now);
}

void Display::port_failed(const std::string& reason, Time now) {
  wire_.set_now(now);
  availability_.go_offline({Absence::Cause::Port, reason});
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
  if (!task_ || !presence_.absence()) return;

  availability_.go_offline(*presence_.absence());
  auto* waking = absence().may_be_standby() ? queue_.untried_power_on() : nullptr;
  abandon_work(waking);
  if (waking) {
    start(waking);
  } else {
    listener_.reopen_port();
  }
}

void Display::submit(Command command, Time now) {
  wire_.set_now(now);
  if (!command.rejection && !takes(command)) {
    command.rejection = {Code::Offline, "the display is offline: " + absence().reason};
  }
  for (auto* observer : wire_.observers()) {
    if (!command.rejection) observer->command_taken(command);
  }
  queue_.add(std::move(command), wire_.now(), store_.revision());
  report_jobs();
  if (!task_ && !queue_.empty()) listener_.open_port_soon();
  reader_.set_command_waiting(true);
  tick(now);
}

/// A silent display may still hear power ON, and then the commands that follow it can run too.
bool Display::takes(const Command& command) const {
  if (!availability_.is_offline()) return true;
  const bool switches_on = !command.changes.empty() && command.changes.front().switches_on();
  return (task_ || absence().may_be_standby()) && (switches_on || !queue_.empty());
}

void Display::restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state) {
  auto& identity = presence_.identity();
  for (const auto& [setting, value] : state) {
    if (setting->key != catalog::kSerialNumber) continue;
    if (identity.is_pinned() && identity.match(value) == Identity::Match::Other) return;
    identity.serial_number_restored(value);
  }
  for (const auto& [setting, value] : state) store_.restore(*setting, value);
}

bool Display::can_read() const {
  if (!availability_.is_online()) return !availability_.is_offline();
  return !presence_.power().in_transition() && !presence_.is_silent() && presence_.is_ours();
}

void Display::get(const catalog::Setting& setting, Time now) {
  if (!setting.has_state()) return;
  if (!setting.read || !takes_gets()) {
    listener_.publish_value(setting);
    return;
  }
  if (std::ranges::count(gets_, &setting) == 0) gets_.push_back(&setting);
  tick(now);
}

void Display::get_all(Time now) {
  if (!takes_gets()) {
    listener_.publish_state();
    return;
  }
  get_all_again_ = true;
  tick(now);
}

void Display::stop(const std::string& reason, Time now) {
  wire_.set_now(now);
  availability_.stop(reason);
  abandon_work(nullptr);
}

void Display::abandon_work(Job* kept) {
  wire_.abandon();
  task_.reset();
  queue_.abort_until(kept, [&](const Job& /*job*/) {
    return Failure{Code::Offline, "the display went offline: " + absence().reason};
  });
  report_jobs();
  for (const auto* setting : std::exchange(gets_, {})) listener_.publish_value(*setting);
  const bool was_asked = std::exchange(get_all_again_, false);
  if (std::exchange(get_all_since_, {}) || was_asked) store_.touch_state();
  store_.flush();
}

Task<> Display::run(Job* waking) {
  if (waking) {
    co_await power_switch_.wake(*waking);
  } else {
    co_await status_.check();
  }
  availability_.come_online();

  for (Time flushed = wire_.now();;) {
    reader_.set_command_waiting(false);
    const auto now = wire_.now();
    const auto status_for_jobs = review_jobs();
    const auto status_due = std::min(std::min(status_.due(), status_for_jobs), review_get_all());
    if (!store_.state_changed()) flushed = now;
    if (now >= flushed + kLongestGathering) store_.flush();

    auto* job = status_.is_overdue() ? nullptr : next_job();
    auto* read = can_read() ? poller_.next(is_on()) : nullptr;
    if (job) {
      co_await run_job(*job);
    } else if (now >= status_due) {
      co_await status_.check();
    } else if (!gets_.empty()) {
      co_await serve_get();
    } else if (read && now >= read->due) {
      co_await reader_.poll(*read);
    } else {
      if (!get_all_since_) store_.flush();
      const auto next_read = std::min(status_due, read ? read->due : kNever);
      co_await wire_.wait(std::min(next_read, presence_.power().transition_ends()));
    }
  }
}

Task<> Display::run_job(Job& job) {
  if (job.all_superseded && job.stage == Job::Stage::Waiting) job.revision = store_.revision();
  return job.change().is_power() ? power_switch_.run(job) : writer_.run(job);
}

Task<> Display::serve_get() {
  const auto& setting = *gets_.front();
  auto* read = poller_.find(setting);
  if (!read || !is_on()) co_await status_.check();
  const auto before = store_.get(setting);
  if (read && (is_on() || (read->is_once() && can_read()))) {
    const bool is_over = co_await reader_.poll(*read);
    if (!is_over) co_return;
  }
  gets_.erase(gets_.begin());
  if (store_.get(setting) == before) listener_.publish_value(setting);
}

/// A get of everything that comes during another starts when that one ends, so that each of them does end.
Time Display::review_get_all() {
  if (get_all_since_ && *get_all_since_ <= status_.checked() &&
      (!can_read() || !poller_.any_awaited(is_on()))) {
    get_all_since_.reset();
    store_.touch_state();
    store_.flush();
  }
  if (!get_all_since_ && std::exchange(get_all_again_, false)) {
    get_all_since_ = wire_.now();
    poller_.await_all(wire_.now());
  }
  return get_all_since_ > status_.checked() ? *get_all_since_ : kNever;
}

Job* Display::next_job() {
  const auto& power = presence_.power();
  if (power.is_on()) return queue_.next_while_on();
  for (auto& job : queue_.jobs()) {
    const bool can_run = power.in_transition()
                             ? job.stage == Job::Stage::InTransition && power.wants_second_off()
                             : job.change().is_power() || !job.change().setting;
    if (can_run) return &job;
  }
  return nullptr;
}

Time Display::review_jobs() {
  const auto& power = presence_.power();
  if (wire_.now() >= power.transition_ends()) give_up_transition();
  for (auto& job : queue_.jobs()) {
    const bool has_ended = !power.in_transition() || power.heading_on() != job.to_on;
    if (job.stage == Job::Stage::InTransition && has_ended) power_switch_.conclude(job);
    if (!power.is_on()) job.was_held = true;
  }
  Time status_needed = kNever;
  if (!power.is_on() && !power.heading_on() && !queue_.has_power_on()) {
    for (auto& job : queue_.jobs()) status_needed = std::min(status_needed, review_held(job));
  }
  report_jobs();
  return status_needed;
}

Time Display::review_held(Job& job) {
  while (!job.is_done() && job.change().setting && !job.change().is_power()) {
    const auto& change = job.change();
    if (status_.checked() < job.arrived) return job.arrived;
    if (job.command.is_scene && change.target() && *change.target() == store_.get(*change.setting)) {
      job.complete();
    } else if (status_.checked() < job.arrived + kStandbyGrace) {
      return job.arrived + kStandbyGrace;
    } else {
      job.complete(Failure{Code::NotOn, change.setting->key + " needs the display on; send power ON first"});
    }
  }
  return kNever;
}

void Display::give_up_transition() {
  const bool to_on = presence_.power().heading_on();
  auto text = fmt::format("the display didn't finish switching {} within {} s", to_on ? "on" : "off",
                          to_seconds(Power::kLongestTransition));
  const bool may_be_standby = !to_on && presence_.is_silent();
  if (may_be_standby) text += "; if it is silent in standby, set silent_standby: true";
  status_.give_up_transition();
  queue_.abort_until(may_be_standby ? queue_.untried_power_on() : nullptr, [&](const Job& job) {
    return Failure{job.change().is_power() ? Code::Timeout : Code::NotOn, text};
  });
}

void Display::report_jobs() {
  auto& jobs = queue_.jobs();
  for (auto job = jobs.begin(); job != jobs.end();) {
    if (job->is_done()) report(*job);
    job = job->is_done() ? jobs.erase(job) : std::next(job);
  }
}

void Display::report(Job& job) {
  Result result{std::move(job.failure), job.all_superseded, {}, std::move(job.command.envelope)};
  result.ran = !job.command.rejection && !result.superseded;
  for (auto& key : job.command.keys) {
    const auto* setting = store_.unit().model->find(key);
    auto value = setting ? store_.shown(*setting) : catalog::Value();
    if (!job.raw_reply.empty()) value = job.raw_reply;
    // The value that supersedes this one will publish. Doing so now would pull a slider back in mid-drag.
    if (setting && setting->has_state() && !result.superseded) store_.confirm(*setting, job.revision);
    result.data.emplace_back(std::move(key), std::move(value));
  }
  store_.flush();
  ++counters_.commands;
  if (result.failure) ++counters_.failed_commands;
  listener_.publish_result(result);
  if (result.envelope.on_result) result.envelope.on_result(result);
}

}  // namespace dell2mqtt::display
