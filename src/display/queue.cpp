#include "dell2mqtt/display/queue.hpp"

#include <algorithm>
#include <limits>

#include <fmt/core.h>

namespace dell2mqtt::display {
namespace {

bool replaces(const Command& newer, const Change& older) {
  return older.target() && std::ranges::any_of(newer.changes, [&](const Change& change) {
           return change.setting == older.setting && change.target();
         });
}

bool may_switch_off(const Change& change) { return change.is_power() && !change.switches_on(); }

void supersede(Job& job, const Command& newer) {
  auto& changes = job.command.changes;
  const bool started = job.stage != Job::Stage::Waiting;
  if (started && replaces(newer, job.change())) job.outdated = true;
  const auto replaced = [&](const Change& change) { return replaces(newer, change); };
  changes.erase(std::remove_if(changes.begin() + (started ? 1 : 0), changes.end(), replaced), changes.end());
}

}  // namespace

void Job::complete(std::optional<Failure> outcome) {
  if (!failure) failure = std::move(outcome);
  all_superseded = false;
  drop();
}

void Job::drop() {
  command.changes.erase(command.changes.begin());
  stage = Stage::Waiting;
  outdated = false;
  power_tries = 0;
}

void Job::abort(const Failure& cause) {
  while (!is_done()) complete(cause);
}

Failure Queue::too_many() {
  return {Code::Busy, fmt::format("{} commands are waiting already; send fewer at once", kLongest)};
}

void Queue::add(Command command, Time now, std::uint64_t revision) {
  if (!command.rejection && !has_room_for(command)) command.rejection = too_many();
  if (command.rejection) command.changes.clear();
  for (auto& job : jobs_) supersede(job, command);

  auto& job = jobs_.emplace_back(Job{std::move(command), now, revision});
  job.failure = job.command.rejection;
  job.all_superseded = !job.is_done();
}

bool Queue::has_room_for(const Command& command) const {
  const auto is_waiting = [](const Job& job) { return job.stage == Job::Stage::Waiting; };
  if (static_cast<std::size_t>(std::ranges::count_if(jobs_, is_waiting)) < kLongest) return true;

  const auto& changes = command.changes;
  if (changes.size() == 1 && changes[0].is_power() && changes[0].target()) return true;
  return std::ranges::any_of(jobs_, [&](const Job& job) {
    const auto replaced = [&](const Change& change) { return replaces(command, change); };
    return is_waiting(job) && std::ranges::all_of(job.command.changes, replaced);
  });
}

bool Queue::has_power_on() const {
  return std::ranges::any_of(jobs_, [](const Job& job) {
    return !job.is_done() && job.stage != Job::Stage::InTransition && job.change().is_power() &&
           !job.change().switches_off();
  });
}

std::optional<Job::Stage> Queue::stage_of(const catalog::Setting& setting) const {
  for (const auto& job : jobs_) {
    const auto& changes = job.command.changes;
    const auto found = std::ranges::find(changes, &setting, &Change::setting);
    if (found != changes.end()) return found == changes.begin() ? job.stage : Job::Stage::Waiting;
  }
  return std::nullopt;
}

Job* Queue::next_while_on() {
  Job* first = nullptr;
  int first_place = 0;
  bool may_end_up_off = false;
  for (auto& job : jobs_) {
    if (!job.was_held) return first ? first : &job;
    const auto& change = job.change();
    // Power commands keep their own order, so all from the first that may switch off go last.
    may_end_up_off = may_end_up_off || std::ranges::any_of(job.command.changes, may_switch_off);
    auto place = static_cast<int>(change.setting ? change.setting->role : catalog::Role::Plain);
    if (change.is_power() && may_end_up_off) place = std::numeric_limits<int>::max();
    if (first && place >= first_place) continue;
    first = &job;
    first_place = place;
  }
  return first;
}

Job* Queue::first_power_on() {
  const auto found = std::ranges::find_if(
      jobs_, [](const Job& job) { return !job.is_done() && job.change().switches_on(); });
  return found == jobs_.end() ? nullptr : &*found;
}

void Queue::abort_until(Job* kept, const std::function<Failure(const Job&)>& cause) {
  bool is_past = false;
  for (auto& job : jobs_) {
    if (&job == kept) {
      is_past = true;
      job.stage = Job::Stage::Waiting;
    }
    if (!job.is_done() && (!is_past || job.stage != Job::Stage::Waiting)) job.abort(cause(job));
  }
}

}  // namespace dell2mqtt::display
