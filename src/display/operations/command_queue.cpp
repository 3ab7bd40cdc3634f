#include "display/operations/command_queue.hpp"

#include <algorithm>
#include <limits>
#include <span>

#include <fmt/core.h>

namespace dell2mqtt::display {
namespace {

/// This only bounds the memory. The step after so many takes a place of its own in the queue.
constexpr std::size_t kMostJoinedSteps = 63;

/// The value that `newer` puts in the place of `older`, or null if it leaves that change alone.
const catalog::Value* replacement(const Command& newer, const Change& older) {
  const auto same_key = std::ranges::find(newer.changes, older.setting, &Change::setting);
  return older.target() && same_key != newer.changes.end() ? same_key->target() : nullptr;
}

bool replaces(const Command& newer, const Change& older) { return replacement(newer, older) != nullptr; }

bool may_switch_off(const Change& change) { return change.is_power() && !change.switches_on(); }

/// Null unless the command is one step of one setting, and nothing else.
catalog::Nudge* sole_step(Command& command) {
  const bool is_single = command.keys.size() == 1 && command.changes.size() == 1 && !command.rejection;
  return is_single ? std::get_if<catalog::Nudge>(&command.changes.front().input) : nullptr;
}

void supersede(QueuedCommand& queued, const Command& newer) {
  auto& changes = queued.command.changes;
  const bool started = queued.stage != CommandStage::Waiting;
  if (started && replaces(newer, queued.change())) queued.outdated = true;
  for (const auto& older : std::span(changes).subspan(started ? 1 : 0)) {
    const auto* value = replacement(newer, older);
    if (value && *value != *older.target()) queued.replaced.push_back(older.setting->key);
  }
  const auto replaced = [&](const Change& change) { return replaces(newer, change); };
  changes.erase(std::remove_if(changes.begin() + (started ? 1 : 0), changes.end(), replaced), changes.end());
}

}  // namespace

void QueuedCommand::complete(std::optional<Failure> outcome) {
  if (outcome) failures.emplace_back(change().setting ? change().setting->key : "raw", outcome->message);
  if (!failure) failure = std::move(outcome);
  all_superseded = false;
  drop();
}

void QueuedCommand::drop() {
  command.changes.erase(command.changes.begin());
  stage = CommandStage::Waiting;
  outdated = false;
  power_tries = 0;
}

void QueuedCommand::abort(const Failure& cause) {
  while (!is_done()) complete(cause);
}

Failure CommandQueue::too_many() {
  return {Code::Busy, fmt::format("{} commands are waiting already; send fewer at once", kLongestQueue)};
}

void CommandQueue::add(Command command, Time now, std::uint64_t revision) {
  if (add_to_last_step(command)) {
    commands_.back().arrived = now;
    return;
  }
  if (!command.rejection && !has_room_for(command)) command.rejection = too_many();
  if (command.rejection) command.changes.clear();
  for (auto& queued : commands_) supersede(queued, command);

  auto& queued = commands_.emplace_back(QueuedCommand{std::move(command), now, revision});
  queued.failure = queued.command.rejection;
  queued.all_superseded = !queued.is_done();
}

bool CommandQueue::add_to_last_step(Command& command) {
  if (commands_.empty()) return false;
  auto& last = commands_.back();
  auto* earlier = sole_step(last.command);
  const auto* later = sole_step(command);
  if (!earlier || !later || last.command.keys != command.keys || last.stage != CommandStage::Waiting)
    return false;
  // A number stops at its ends, so up and then down may not cancel out.
  if ((earlier->steps < 0) != (later->steps < 0) || last.joined.size() >= kMostJoinedSteps) return false;
  earlier->steps += later->steps;
  last.joined.push_back(std::move(command.envelope));
  return true;
}

bool CommandQueue::has_room_for(const Command& command) const {
  const auto is_waiting = [](const QueuedCommand& queued) { return queued.stage == CommandStage::Waiting; };
  if (static_cast<std::size_t>(std::ranges::count_if(commands_, is_waiting)) < kLongestQueue) return true;

  const auto& changes = command.changes;
  if (changes.size() == 1 && changes[0].is_power() && changes[0].target()) return true;
  return std::ranges::any_of(commands_, [&](const QueuedCommand& queued) {
    const auto replaced = [&](const Change& change) { return replaces(command, change); };
    return is_waiting(queued) && std::ranges::all_of(queued.command.changes, replaced);
  });
}

bool CommandQueue::has_power_on() const {
  return std::ranges::any_of(commands_, [](const QueuedCommand& queued) {
    return !queued.is_done() && queued.stage != CommandStage::InTransition && queued.change().is_power() &&
           !queued.change().switches_off();
  });
}

std::optional<CommandStage> CommandQueue::stage_of(const catalog::Setting& setting) const {
  for (const auto& queued : commands_) {
    const auto& changes = queued.command.changes;
    const auto found = std::ranges::find(changes, &setting, &Change::setting);
    if (found != changes.end()) return found == changes.begin() ? queued.stage : CommandStage::Waiting;
  }
  return std::nullopt;
}

QueuedCommand* CommandQueue::next_while_on() {
  QueuedCommand* first = nullptr;
  int first_place = 0;
  bool may_end_up_off = false;
  for (auto& queued : commands_) {
    if (!queued.was_held) return first ? first : &queued;
    const auto& change = queued.change();
    // Power commands keep their own order, so all from the first that may switch off go last.
    may_end_up_off = may_end_up_off || std::ranges::any_of(queued.command.changes, may_switch_off);
    auto place = static_cast<int>(change.setting ? change.setting->role : catalog::Role::Plain);
    if (change.is_power() && may_end_up_off) place = std::numeric_limits<int>::max();
    if (first && place >= first_place) continue;
    first = &queued;
    first_place = place;
  }
  return first;
}

QueuedCommand* CommandQueue::first_power_on() {
  const auto found = std::ranges::find_if(commands_, [](const QueuedCommand& queued) {
    return !queued.is_done() && queued.change().switches_on();
  });
  return found == commands_.end() ? nullptr : &*found;
}

void CommandQueue::abort_until(QueuedCommand* kept,
                               const std::function<Failure(const QueuedCommand&)>& cause) {
  bool is_past = false;
  for (auto& queued : commands_) {
    if (&queued == kept) {
      is_past = true;
      queued.stage = CommandStage::Waiting;
    }
    if (!queued.is_done() && (!is_past || queued.stage != CommandStage::Waiting)) queued.abort(cause(queued));
  }
}

}  // namespace dell2mqtt::display
