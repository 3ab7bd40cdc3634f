#include "display/operations/command_runner.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

/// How long a command waits in standby for a power on, since a scene's parts come in any order.
constexpr Duration kStandbyGrace = 2s;

}  // namespace

void CommandRunner::add(Command command) {
  queue_.add(std::move(command), channel_.now(), store_.revision());
  report_done();
}

std::map<std::string, catalog::Value> CommandRunner::waiting() const {
  std::map<std::string, catalog::Value> values;
  for (const auto& queued : queue_.commands()) {
    for (const auto& change : queued.command.changes) {
      const bool has_begun = &change == &queued.change() && queued.stage != CommandStage::Waiting;
      if (change.target() && !has_begun)
        values[change.setting->key] = store_.unit().shown(*change.setting, *change.target());
    }
  }
  return values;
}

QueuedCommand* CommandRunner::next() {
  if (power_.is_on()) return queue_.next_while_on();
  for (auto& queued : queue_.commands()) {
    if (queued.change().setting && !queued.change().is_power()) continue;
    if (power_switch_.can_run(queued)) return &queued;
  }
  return nullptr;
}

Task<> CommandRunner::run(QueuedCommand& queued) {
  if (queued.all_superseded && queued.stage == CommandStage::Waiting) queued.revision = store_.revision();
  return queued.change().is_power() ? power_switch_.run(queued) : writer_.run(queued);
}

Time CommandRunner::review() {
  for (auto& queued : queue_.commands()) {
    power_switch_.review(queued);
    if (!power_.is_on()) queued.was_held = true;
  }
  Time status_needed = kNever;
  if (!power_.is_on() && !power_.heading_on() && !queue_.has_power_on()) {
    for (auto& queued : queue_.commands()) status_needed = std::min(status_needed, review_held(queued));
  }
  report_done();
  return status_needed;
}

Time CommandRunner::review_held(QueuedCommand& queued) {
  while (!queued.is_done() && queued.change().setting && !queued.change().is_power()) {
    const auto& change = queued.change();
    if (status_.checked() < queued.arrived) return queued.arrived;
    if (queued.command.is_scene && change.target() && *change.target() == store_.get(*change.setting) &&
        !store_.is_restored(*change.setting)) {
      queued.complete();
    } else if (status_.checked() < queued.arrived + kStandbyGrace) {
      return queued.arrived + kStandbyGrace;
    } else {
      const auto* cure = power_.is_off() || power_.in_transition()
                             ? "; send power ON first"
                             : ", and its status can't be known; the log says why";
      queued.complete(Failure{Code::NotOn, change.setting->key + " needs the display on" + cure});
    }
  }
  return kNever;
}

void CommandRunner::abort_until(QueuedCommand* kept, const Failure& cause) {
  queue_.abort_until(kept, [&](const QueuedCommand& /*queued*/) { return cause; });
  report_done();
}

void CommandRunner::report_done() {
  auto& commands = queue_.commands();
  for (auto queued = commands.begin(); queued != commands.end();) {
    if (queued->is_done()) report(*queued);
    queued = queued->is_done() ? commands.erase(queued) : std::next(queued);
  }
}

void CommandRunner::report(QueuedCommand& queued) {
  Result result{std::move(queued.failure), queued.all_superseded, {}, std::move(queued.command.envelope)};
  result.failures = std::move(queued.failures);
  result.ran = !queued.command.rejection && !result.superseded;
  if (result.ran) counters_.command_times.add(channel_.now() - queued.arrived);
  if (!result.superseded) result.replaced = std::move(queued.replaced);
  if (result.ran && !result.failure && !queued.command.saved_scene.empty()) {
    scenes_.recall_succeeded(queued.command.saved_scene);
    // That may change which scene comes first, though no value has changed.
    store_.mark_state_changed();
  }
  if (result.failure && result.failure->code == Code::Timeout && !silence_.other_reader().empty()) {
    result.failure->message += "; " + silence_.other_reader();
  }
  // A newer command for one of its keys will publish. Doing so now would pull a slider back in mid-drag.
  const auto has_newer = [this](const std::string& key) {
    const auto* setting = store_.model().find(key);
    return setting && queue_.stage_of(*setting);
  };
  const bool republishes = !result.superseded && queued.command.republishes &&
                           std::ranges::none_of(queued.command.keys, has_newer);
  for (auto& key : queued.command.keys) {
    const auto* setting = store_.model().find(key);
    auto value = setting ? store_.shown(*setting) : catalog::Value();
    if (!setting && key == catalog::kScene) value = scenes_.present(store_);
    if (!queued.raw_reply.empty()) value = queued.raw_reply;
    if (setting && setting->has_state() && republishes) store_.confirm(*setting, queued.revision);
    result.data.emplace_back(std::move(key), std::move(value));
  }
  store_.flush();
  deliver(result);
  for (auto& envelope : queued.joined) {
    result.envelope = std::move(envelope);
    deliver(result);
  }
}

void CommandRunner::deliver(const Result& result) {
  ++counters_.commands;
  if (result.failure) ++counters_.failed_commands;
  listener_.publish_result(result);
  if (result.envelope.on_result) result.envelope.on_result(result);
}

}  // namespace dell2mqtt::display
