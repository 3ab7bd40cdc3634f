#include "display/operations/poll_schedule.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

constexpr Duration kRarest = 10min;

}  // namespace

PollSchedule::PollSchedule(const catalog::Model& model, const Options& options) : options_(options) {
  for (const auto& setting : model.settings) {
    const auto same_mask = [&](const Read& read) {
      return read.is_mask && read.setting->mask == setting.mask;
    };
    if (setting.mask && std::ranges::none_of(reads_, same_mask)) reads_.push_back({&setting, true});
    if (setting.read && setting.read != model.status().read && !find(setting)) reads_.push_back({&setting});
  }
  // If it is another model, that explains whatever else fails.
  const auto name = std::ranges::find(reads_, model.find(catalog::kModelName), &Read::setting);
  if (name != reads_.end()) std::rotate(reads_.begin(), name, name + 1);
  reads_.shrink_to_fit();
}

Time PollSchedule::next_turn(Duration interval, Time now) const {
  const auto into_turn = (now.time_since_epoch() + interval - options_.poll_offset % interval) % interval;
  return now - into_turn + interval;
}

PollSchedule::Read* PollSchedule::next(bool is_on) {
  Read* first = nullptr;
  for (auto& read : reads_) {
    if (read.due == kNever || (!is_on && !read.is_once())) continue;
    // Of those due together, the ones that tend to hold the wire go last.
    if (!first || std::pair(read.due, read.misses) < std::pair(first->due, first->misses)) first = &read;
  }
  return first;
}

PollSchedule::Read* PollSchedule::find(const catalog::Setting& setting) {
  const auto found = std::ranges::find_if(
      reads_, [&](const Read& read) { return !read.is_mask && read.setting->read == setting.read; });
  return found == reads_.end() ? nullptr : &*found;
}

void PollSchedule::came_online(Time now) {
  for (auto& read : reads_) {
    read.awaited = read.succeeded = false;
    read.due = options_.polls ? now : kNever;
  }
}

Duration PollSchedule::interval_of(const Read& read) const {
  return read.setting->poll == catalog::Poll::Fast ? options_.fast_poll : options_.slow_poll;
}

void PollSchedule::follow_intervals(Time now) {
  for (auto& read : reads_) {
    if (read.due == kNever || read.misses >= kMostMisses) continue;
    read.due = std::min(read.due, next_turn(interval_of(read), now));
  }
}

void PollSchedule::refresh(Time now, Time again) {
  if (!options_.polls) return;
  again_ = again;
  for (auto& read : reads_) {
    if (!read.is_once() || !read.succeeded) read.due = std::min(read.due, now);
  }
}

void PollSchedule::reached_on(Time now, Time again) {
  if (!options_.polls) return;
  again_ = again;
  for (auto& read : reads_) {
    if (!read.is_mask || !read.succeeded) read.due = now;
  }
}

void PollSchedule::await_all(Time now) {
  for (auto& read : reads_) {
    read.awaited = true;
    read.due = std::min(read.due, now);
  }
}

bool PollSchedule::any_awaited(bool is_on) const {
  return std::ranges::any_of(reads_,
                             [&](const Read& read) { return read.awaited && (is_on || read.is_once()); });
}

void PollSchedule::finish(Read& read, Time now) {
  read.awaited = false;
  const auto interval = interval_of(read);
  const auto again = now < again_ && !read.is_mask ? again_ : kNever;
  if (!options_.polls || (read.is_once() && read.misses < kMostMisses)) {
    read.due = again;
  } else if (read.misses >= kMostMisses) {
    const auto doublings = std::min(read.misses - kMostMisses + 1, 20);
    const auto backed_off = std::min(interval, kRarest) * (1 << doublings);
    read.due = now + std::max(interval, std::min(backed_off, kRarest));
  } else {
    read.due = std::min(next_turn(interval, now), again);
  }
}

}  // namespace dell2mqtt::display
