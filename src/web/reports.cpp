#include "dell2mqtt/web/reports.hpp"

#include <algorithm>

namespace dell2mqtt::web {

void Reports::add(Outcome outcome) {
  outcomes_.remove_if([&](const Outcome& former) { return former.display == outcome.display; });
  outcomes_.push_back(std::move(outcome));
  const auto size_of = [](const Outcome& kept) { return kept.report->size() + kept.summary.size(); };
  std::size_t bytes = 0;
  for (const auto& kept : outcomes_) bytes += size_of(kept);
  for (; bytes > kMostBytes && outcomes_.size() > 1; outcomes_.pop_front())
    bytes -= size_of(outcomes_.front());
}

const Reports::Outcome* Reports::find(const std::string& display) const {
  const auto found = std::ranges::find(outcomes_, display, &Outcome::display);
  return found == outcomes_.end() ? nullptr : &*found;
}

void Reports::forget_unless(const std::function<bool(const std::string& display)>& exists) {
  outcomes_.remove_if([&](const Outcome& outcome) { return !exists(outcome.display); });
}

}  // namespace dell2mqtt::web
