#include "dell2mqtt/display/jobs.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

/// How long a command waits in standby for a power on, since a scene's parts come in any order.
constexpr Duration kStandbyGrace = 2s;

}  // namespace

void Jobs::add(Command command) {
  queue_.add(std::move(command), wire_.now(), store_.revision());
  report_done();
}

std::map<std::string, catalog::Value> Jobs::waiting() const {
  std::map<std::string, catalog::Value> values;
  for (const auto& job : queue_.jobs()) {
    for (const auto& change : job.command.changes) {
      const bool has_begun = &change == &job.change() && job.stage != Job::Stage::Waiting;
      if (change.target() && !has_begun)
        values[change.setting->key] = store_.unit().shown(*change.setting, *change.target());
    }
  }
  return values;
}

Job* Jobs::next() {
  if (power_.is_on()) return queue_.next_while_on();
  for (auto& job : queue_.jobs()) {
    if (job.change().setting && !job.change().is_power()) continue;
    if (power_switch_.can_run(job)) return &job;
  }
  return nullptr;
}

Task<> Jobs::run(Job& job) {
  if (job.all_superseded && job.stage == Job::Stage::Waiting) job.revision = store_.revision();
  return job.change().is_power() ? power_switch_.run(job) : writer_.run(job);
}

Time Jobs::review() {
  for (auto& job : queue_.jobs()) {
    power_switch_.review(job);
    if (!power_.is_on()) job.was_held = true;
  }
  Time status_needed = kNever;
  if (!power_.is_on() && !power_.heading_on() && !queue_.has_power_on()) {
    for (auto& job : queue_.jobs()) status_needed = std::min(status_needed, review_held(job));
  }
  report_done();
  return status_needed;
}

Time Jobs::review_held(Job& job) {
  while (!job.is_done() && job.change().setting && !job.change().is_power()) {
    const auto& change = job.change();
    if (status_.checked() < job.arrived) return job.arrived;
    if (job.command.is_scene && change.target() && *change.target() == store_.get(*change.setting) &&
        !store_.is_restored(*change.setting)) {
      job.complete();
    } else if (status_.checked() < job.arrived + kStandbyGrace) {
      return job.arrived + kStandbyGrace;
    } else {
      const auto* cure = power_.is_off() || power_.in_transition()
                             ? "; send power ON first"
                             : ", and its status can't be known; the log says why";
      job.complete(Failure{Code::NotOn, change.setting->key + " needs the display on" + cure});
    }
  }
  return kNever;
}

void Jobs::abort_until(Job* kept, const Failure& cause) {
  queue_.abort_until(kept, [&](const Job& /*job*/) { return cause; });
  report_done();
}

void Jobs::report_done() {
  auto& jobs = queue_.jobs();
  for (auto job = jobs.begin(); job != jobs.end();) {
    if (job->is_done()) report(*job);
    job = job->is_done() ? jobs.erase(job) : std::next(job);
  }
}

void Jobs::report(Job& job) {
  Result result{std::move(job.failure), job.all_superseded, {}, std::move(job.command.envelope)};
  result.ran = !job.command.rejection && !result.superseded;
  if (result.failure && result.failure->code == Code::Timeout && !presence_.other_reader().empty()) {
    result.failure->message += "; " + presence_.other_reader();
  }
  // A newer command for one of its keys will publish. Doing so now would pull a slider back in mid-drag.
  const auto has_newer = [this](const std::string& key) {
    const auto* setting = model_.find(key);
    return setting && queue_.stage_of(*setting);
  };
  const bool republishes =
      !result.superseded && job.command.republishes && std::ranges::none_of(job.command.keys, has_newer);
  for (auto& key : job.command.keys) {
    const auto* setting = model_.find(key);
    auto value = setting ? store_.shown(*setting) : catalog::Value();
    if (!job.raw_reply.empty()) value = job.raw_reply;
    if (setting && setting->has_state() && republishes) store_.confirm(*setting, job.revision);
    result.data.emplace_back(std::move(key), std::move(value));
  }
  store_.flush();
  ++known_.counters.commands;
  if (result.failure) ++known_.counters.failed_commands;
  listener_.publish_result(result);
  if (result.envelope.on_result) result.envelope.on_result(result);
}

}  // namespace dell2mqtt::display
