#include "dell2mqtt/report/report.hpp"

#include <algorithm>

namespace dell2mqtt::report {

const std::vector<std::string>& verdict_names() {
  static const std::vector<std::string> names{"read",          "written",     "refused", "unanswered",
                                              "outside_table", "not_applied", "skipped"};
  return names;
}

Duration PowerChange::total() const {
  Duration sum{};
  for (const auto& [name, duration] : phases) sum += duration;
  return sum;
}

const Finding* Report::find(std::string_view key) const {
  const auto found = std::ranges::find(settings, key, &Finding::key);
  return found == settings.end() ? nullptr : &*found;
}

}  // namespace dell2mqtt::report
