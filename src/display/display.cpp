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

Display::Display(catalog::Unit unit, const Options& options, Listener& listener)
    : options_(options),
      listener_(listener),
      store_(std::move(unit), listener),
      wire_(*store_.unit().model, options_, listener, counters_),
      reader_(options_, listener, wire_, store_),
      writer_(options_, wire_, store_, reader_) {}

void Display::port_opened(Time now) {
  wire_.set_now(now);
  wire_.abandon();
  reader_.start();
  task_.emplace(run()).start();
}

void Display::port_failed(const std::string& reason, Time now) {
  wire_.set_now(now);
  go_offline(reason);
}

void Display::received(ByteView bytes, Time now) {
  wire_.set_now(now);
  wire_.receive(bytes);
  tick(now);
}

void Display::tick(Time now) {
  wire_.set_now(now);
  wire_.resume();
  if (!task_ || !reader_.has_gone()) return;
  const auto& model = *store_.unit().model;
  auto reason = fmt::format("no answer at {} baud", options_.baud);
  if (!model.cable.empty()) reason += fmt::format("; the {} needs {}", model.name, model.cable);
  go_offline(reason);
  listener_.reopen_port();
}

void Display::submit(Command command, Time now) {
  wire_.set_now(now);
  if (presence_ == Presence::Offline && !command.rejection) {
    command.rejection = {Code::Offline, "the display is offline: " + offline_reason_};
  }
  queue_.add(std::move(command), wire_.now(), store_.revision());
  report_jobs();
  reader_.set_hurried(true);
  tick(now);
}

void Display::get(const catalog::Setting& setting, Time now) {
  if (!setting.has_state()) return;
  if (!setting.read || !can_read()) {
    listener_.publish_value(setting);
    return;
  }
  if (std::ranges::count(gets_, &setting) == 0) gets_.push_back(&setting);
  tick(now);
}

void Display::get_all(Time now) {
  if (!can_read()) {
    listener_.publish_state();
    return;
  }
  get_all_again_ = true;
  tick(now);
}

void Display::stop(Time now) {
  wire_.set_now(now);
  presence_ = Presence::Offline;
  go_offline("the bridge is stopping");
}

void Display::go_offline(const std::string& reason) {
  wire_.abandon();
  task_.reset();
  offline_reason_ = reason;
  if (std::exchange(presence_, Presence::Offline) != Presence::Offline) {
    ++counters_.outages;
    listener_.went_offline(reason);
  }
  for (auto& job : queue_.jobs()) job.abort({Code::Offline, "the display went offline: " + reason});
  report_jobs();
  for (const auto* setting : std::exchange(gets_, {})) listener_.publish_value(*setting);
  const bool was_asked = std::exchange(get_all_again_, false);
  if (std::exchange(get_all_since_, {}) || was_asked) store_.touch_state();
  store_.flush();
}

Task<> Display::run() {
  co_await reader_.check_status();
  presence_ = Presence::Online;
  listener_.went_online();

  for (Time flushed = wire_.now();;) {
    reader_.set_hurried(false);
    const auto now = wire_.now();
    const auto status_for_jobs = review_jobs();
    const auto status_due = std::min(std::min(reader_.status_due(), status_for_jobs), review_get_all());
    if (!store_.state_changed()) flushed = now;
    if (now >= flushed + kLongestGathering) store_.flush();

    auto* job = reader_.status_overdue() ? nullptr : next_job();
    auto* read = reader_.power().in_transition() ? nullptr : reader_.poller().next(reader_.power().is_on());
    if (job) {
      if (job->all_superseded) job->revision = store_.revision();
      co_await writer_.run(*job);
    } else if (now >= status_due) {
      co_await reader_.check_status();
    } else if (!gets_.empty()) {
      co_await serve_get();
    } else if (read && now >= read->due) {
      co_await reader_.poll(*read);
    } else {
      if (!get_all_since_) store_.flush();
      const auto next_read = std::min(status_due, read ? read->due : kNever);
      co_await wire_.wait(std::min(next_read, reader_.power().transition_ends()));
    }
  }
}

Task<> Display::serve_get() {
  const auto& setting = *gets_.front();
  auto* read = reader_.poller().find(setting);
  if (!read || !reader_.power().is_on()) co_await reader_.check_status();
  const auto before = store_.get(setting);
  if (read && (reader_.power().is_on() || (read->is_once() && can_read()))) {
    const bool is_over = co_await reader_.poll(*read);
    if (!is_over) co_return;
  }
  gets_.erase(gets_.begin());
  if (store_.get(setting) == before) listener_.publish_value(setting);
}

/// A get of everything that comes during another starts when that one ends, so that each of them does end.
Time Display::review_get_all() {
  if (get_all_since_ && *get_all_since_ <= reader_.status_checked() &&
      (!can_read() || !reader_.poller().any_awaited(reader_.power().is_on()))) {
    get_all_since_.reset();
    store_.touch_state();
    store_.flush();
  }
  if (!get_all_since_ && std::exchange(get_all_again_, false)) {
    get_all_since_ = wire_.now();
    reader_.poller().await_all(wire_.now());
  }
  return get_all_since_ > reader_.status_checked() ? *get_all_since_ : kNever;
}

Job* Display::next_job() {
  if (reader_.power().in_transition()) return nullptr;
  for (auto& job : queue_.jobs()) {
    if (reader_.power().is_on() || job.change().is_power() || !job.change().setting) return &job;
  }
  return nullptr;
}

Time Display::review_jobs() {
  const auto& power = reader_.power();
  if (wire_.now() >= power.transition_ends()) give_up_transition();
  for (auto& job : queue_.jobs()) {
    const bool has_ended = !power.in_transition() || power.heading_on() != job.to_on;
    if (job.stage == Job::Stage::InTransition && has_ended) writer_.conclude_power(job);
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
    if (reader_.status_checked() < job.arrived) return job.arrived;
    if (job.command.is_scene && change.target() && *change.target() == store_.get(*change.setting)) {
      job.complete();
    } else if (reader_.status_checked() < job.arrived + kStandbyGrace) {
      return job.arrived + kStandbyGrace;
    } else {
      job.complete(Failure{Code::NotOn, change.setting->key + " needs the display on; send power ON first"});
    }
  }
  return kNever;
}

void Display::give_up_transition() {
  const auto text =
      fmt::format("the display didn't finish switching {} within {} s",
                  reader_.power().heading_on() ? "on" : "off", to_seconds(Power::kLongestTransition));
  reader_.power().give_up_transition();
  for (auto& job : queue_.jobs()) {
    if (!job.is_done()) job.abort({job.change().is_power() ? Code::Timeout : Code::NotOn, text});
  }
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
}

}  // namespace dell2mqtt::display
