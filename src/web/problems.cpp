#include "dell2mqtt/web/problems.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

namespace dell2mqtt::web {

std::vector<Problems::Problem> Problems::find(const display::Display& display, Time now) {
  if (!display.is_online()) return {{"offline", display.offline_reason().reason, now}};
  std::vector<Problem> found;
  const auto& store = display.store();
  for (const auto& setting : store.unit().model->settings) {
    // Unless it is on, the flag is only its last value.
    if (setting.device_class == "problem" && display.is_on() && store.get(setting) == catalog::on_off(true))
      found.push_back({setting.key, setting.name, now});
  }
  if (const auto* model = display.identity().other_model())
    found.push_back({"model", "it says that it is a " + model->name, now});
  return found;
}

void Problems::update(const std::string& id, const display::Display& display, Time now) {
  auto found = find(display, now);
  auto known = problems_.extract(id);
  if (found.empty()) return;
  for (auto& problem : found) {
    if (!known) break;
    const auto same = std::ranges::find(known.mapped(), problem.key, &Problem::key);
    if (same != known.mapped().end()) problem.since = same->since;
  }
  problems_[id] = std::move(found);
}

void Problems::forget_unless(const std::function<bool(const std::string& id)>& exists) {
  std::erase_if(problems_, [&](const auto& entry) { return !exists(entry.first); });
}

Json Problems::of(const std::string& id, Time now) const {
  auto list = Json::array();
  const auto found = problems_.find(id);
  if (found == problems_.end()) return list;
  for (const auto& [key, text, since] : found->second) {
    const auto age = std::chrono::duration_cast<std::chrono::milliseconds>(now - since);
    list.push_back({{"key", key}, {"text", text}, {"age_ms", age.count()}});
  }
  return list;
}

}  // namespace dell2mqtt::web
