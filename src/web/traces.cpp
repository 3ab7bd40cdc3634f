#include "dell2mqtt/web/traces.hpp"

#include <algorithm>

namespace dell2mqtt::web {
namespace {

constexpr std::size_t kMostTraces = 8;
constexpr Duration kLongestUnasked = 10s;

}  // namespace

Traces::Entry::Entry(bridge::DisplayRunner& traced, std::uint64_t first_number)
    : session(traced), trace(traced.display().store().unit(), first_number) {
  session.drive([this](display::Display& display) { display.add_observer(trace); });
}

Traces::Entry::~Entry() {
  session.drive([this](display::Display& display) { display.remove_observer(trace); });
}

const Trace& Traces::of(bridge::DisplayRunner& session) {
  const auto found = std::ranges::find(entries_, &session, [](const Entry& entry) { return &entry.session; });
  if (found != entries_.end()) {
    entries_.splice(entries_.end(), entries_, found);
  } else {
    if (entries_.size() == kMostTraces) entries_.pop_front();
    // No line has a thousand exchanges a second.
    const auto now = std::chrono::system_clock::now().time_since_epoch();
    entries_.emplace_back(session, std::chrono::duration_cast<std::chrono::milliseconds>(now).count());
  }
  entries_.back().asked = Clock::now();
  timer_.at(entries_.front().asked + kLongestUnasked);
  return entries_.back().trace;
}

void Traces::forget(const bridge::DisplayRunner& session) {
  entries_.remove_if([&](const Entry& entry) { return &entry.session == &session; });
}

void Traces::end_unwanted() {
  entries_.remove_if(
      [now = Clock::now()](const Entry& entry) { return now >= entry.asked + kLongestUnasked; });
  if (!entries_.empty()) timer_.at(entries_.front().asked + kLongestUnasked);
}

}  // namespace dell2mqtt::web
