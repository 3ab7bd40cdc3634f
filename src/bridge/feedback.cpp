#include "dell2mqtt/bridge/feedback.hpp"

#include <algorithm>
#include <ranges>
#include <utility>

namespace dell2mqtt::bridge {
namespace {

using Echo = display::Command::Echo;

constexpr Duration kLongestEcho = 5s;
/// A publication that hasn't come back by then may have been before the loop began.
constexpr Duration kUsualEcho = 1s;
/// How much later than the last one an echo may be.
constexpr Duration kEchoJitter = 150ms;
constexpr Duration kFasterThanAPerson = 100ms;
constexpr int kEnoughSuspicion = 10;
/// Each false alarm doubles what is enough, so that a script which goes to and fro is seldom held up.
constexpr int kMostFalseAlarms = 6;

bool is_part_of(const Feedback::Values& part, const Feedback::Values& whole) {
  return !part.empty() && std::ranges::includes(whole, part);
}

}  // namespace

void Feedback::published(Values values, Time now) {
  const auto explains = [&](const Values& commanded) { return is_part_of(commanded, values); };
  if (steps_due_ > 0 || std::ranges::none_of(commanded_, explains)) chosen_ = values;
  steps_due_ = std::max(steps_due_ - 1, 0);
  std::erase_if(publications_, [&](const Publication& old) { return now >= old.at + kLongestEcho; });
  const bool is_repeat = !publications_.empty() && publications_.back().values == values;
  publications_.push_back({std::move(values), now, is_repeat});
  last_event_ = now;
}

Duration Feedback::patience() const { return latency_ + kEchoJitter; }

const Feedback::Publication* Feedback::next_due() const {
  const auto found = std::ranges::find_if(publications_, [](const Publication& publication) {
    return !publication.has_returned && !publication.is_repeat;
  });
  return found == publications_.end() ? nullptr : &*found;
}

/// Echoes come in the order of their publications.
Feedback::Match Feedback::match(const Values& values, Time now) {
  if (publications_.empty()) return {};
  const auto& latest = publications_.back();
  const bool is_latest = now < latest.at + kLongestEcho && is_part_of(values, latest.values);
  const auto usual = std::max(kUsualEcho, state_ == State::Watching ? Duration() : patience());
  auto limit = state_ == State::Looped ? usual : kLongestEcho;
  for (auto next = publications_.begin(); next != publications_.end(); ++next) {
    if (next->has_returned || now >= next->at + limit) continue;
    if (is_part_of(values, next->values)) {
      std::for_each(publications_.begin(), next + 1, [](Publication& passed) { passed.has_returned = true; });
      return {is_latest, true, now - next->at};
    }
    if (next->is_repeat) continue;
    if (now < next->at + usual) break;
    limit = usual;
  }
  return {is_latest, false, now - latest.at};
}

Feedback::Actions Feedback::take(display::Command command, const Values& values, Time now) {
  const auto found = match(values, now);
  last_event_ = now;
  if (state_ == State::Looped) return take_in_loop(std::move(command), values, found);
  if (!found.is_return && !found.is_latest) return take_original(std::move(command), values);
  if (state_ != State::Testing) return take_suspect(std::move(command), values, found);
  if (found.after < latency_ - kEchoJitter) return take_original(std::move(command), values);
  held_.push_back({std::move(command), values});
  return drop_echoes();
}

Feedback::Actions Feedback::take_original(display::Command command, const Values& values) {
  auto actions = state_ == State::Watching ? Actions() : clear_suspicion();
  suspicion_ = 0;
  note_choice(command, values);
  // It mustn't supersede those that would have run by now.
  if (!actions.commands.empty()) command.echo = Echo::Possible;
  actions.commands.push_back(std::move(command));
  return actions;
}

/// A flow answers each publication after about the same time. A person often goes back to an earlier value
/// after a second or more.
void Feedback::add_suspicion(const Match& found) {
  const bool is_steady = std::max(found.after, latency_) < kFasterThanAPerson ||
                         std::chrono::abs(found.after - latency_) < kEchoJitter / 3 + latency_ / 20;
  if (!is_steady && state_ == State::Watching) suspicion_ = 0;
  if (found.after < kFasterThanAPerson) {
    suspicion_ += 4;
  } else {
    suspicion_ += found.is_latest || found.after < kUsualEcho ? 2 : 1;
  }
}

Feedback::Actions Feedback::take_suspect(display::Command command, const Values& values, const Match& found) {
  add_suspicion(found);
  if (found.is_return) {
    latency_ = found.after;
    commanded_.insert(values);
  } else {
    note_choice(command, values);
  }
  if (suspicion_ >= kEnoughSuspicion << false_alarms_) state_ = State::Starving;
  const bool changes_nothing = found.is_latest && held_.empty() && is_part_of(values, chosen_);
  if (state_ == State::Starving && found.is_return && !changes_nothing) {
    held_.push_back({std::move(command), values});
    return {};
  }
  auto actions = held_.empty() ? Actions() : clear_suspicion();
  if (found.is_return || !actions.commands.empty()) command.echo = Echo::Possible;
  if (state_ == State::Starving) command.echo = Echo::Likely;
  actions.commands.push_back(std::move(command));
  return actions;
}

/// An echo is held until the rest have come too, which shows that the flow is still there.
Feedback::Actions Feedback::take_in_loop(display::Command command, const Values& values, const Match& found) {
  // The remote may have changed the value since, so a late one is written.
  const bool is_late = found.is_latest && found.after > patience();
  if (found.is_return && !is_late) {
    latency_ = std::max(found.after, latency_ - latency_ / 8);
    held_.push_back({std::move(command), values});
    return next_due() ? Actions() : drop_echoes();
  }
  // Whatever the held ones are, this one is newer.
  chosen_.clear();
  auto actions = drop_echoes();
  note_choice(command, values);
  if (found.is_latest) command.echo = Echo::Likely;
  actions.commands.push_back(std::move(command));
  return actions;
}

void Feedback::note_choice(const display::Command& command, const Values& values) {
  if (command.rejection) return;
  if (std::ranges::all_of(command.changes, &display::Change::target)) {
    chosen_ = values;
    commanded_.insert(values);
  } else {
    ++steps_due_;
  }
}

Time Feedback::wake_at() const {
  const auto* due = held_.empty() ? nullptr : next_due();
  if (due) return std::max(due->at + patience(), last_event_ + kEchoJitter);
  if (state_ == State::Starving || state_ == State::Testing) return last_event_ + patience();
  return last_event_ == kNever ? kNever : last_event_ + kLongestEcho;
}

Feedback::Actions Feedback::tick(Time now, bool is_busy) {
  if (now < wake_at()) return {};
  if (state_ == State::Starving && is_busy) {
    last_event_ = now;
    return {};
  }
  if (state_ == State::Starving && held_.empty()) {
    state_ = State::Testing;
    publications_.clear();
    last_event_ = now;
    return {.publishes_again = true};
  }
  if (state_ == State::Starving && !next_due()) return drop_echoes();
  if (state_ == State::Starving || state_ == State::Testing || !held_.empty()) {
    // What hasn't come back by now never will.
    for (auto& publication : publications_) publication.has_returned = true;
    return clear_suspicion();
  }

  if (next_due()) state_ = State::Watching;
  publications_.clear();
  commanded_.clear();
  suspicion_ = false_alarms_ = steps_due_ = 0;
  last_event_ = kNever;
  return {};
}

/// The loop may have stopped on another value than the person's, whose echo then runs.
Feedback::Actions Feedback::drop_echoes() {
  const auto is_shown = [this](const Held& held) {
    return is_part_of(held.values, publications_.back().values);
  };
  auto newest_first = std::views::reverse(held_);
  const auto kept = std::ranges::find_if(
      newest_first, [&](const Held& held) { return is_part_of(held.values, chosen_) && !is_shown(held); });
  for (auto& held : held_) {
    held.command.echo = Echo::Likely;
    if (kept != newest_first.end() && &held == &*kept) continue;
    held.command.changes.clear();
    if (!is_shown(held)) held.command.echo = Echo::Outdated;
  }
  if (std::exchange(state_, State::Looped) != State::Looped) commanded_.clear();
  auto actions = release();
  actions.names_loop = !std::exchange(is_named_, true);
  return actions;
}

Feedback::Actions Feedback::clear_suspicion() {
  state_ = State::Watching;
  suspicion_ = 0;
  false_alarms_ = std::min(false_alarms_ + 1, kMostFalseAlarms);
  return release();
}

Feedback::Actions Feedback::release() {
  Actions actions;
  for (auto& held : std::exchange(held_, {})) {
    held.command.echo = std::max(held.command.echo, Echo::Possible);
    actions.commands.push_back(std::move(held.command));
  }
  return actions;
}

}  // namespace dell2mqtt::bridge
