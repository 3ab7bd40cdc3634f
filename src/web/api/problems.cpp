#include "web/api/problems.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/bridge/neighbours.hpp"
#include "dell2mqtt/bridge/probe.hpp"
#include "dell2mqtt/display/advice.hpp"

namespace dell2mqtt::web {
namespace {

std::vector<display::Problem> clashes_of(const bridge::DisplayTopics& display,
                                         const bridge::Neighbours& neighbours) {
  constexpr auto kEffect = ", so one command drives both";
  std::vector<display::Problem> clashes;
  if (const auto clash = neighbours.clash_of_id(display.config().id); !clash.empty()) {
    clashes.push_back({"id", clash + kEffect});
  } else if (display.has_left_device()) {
    clashes.push_back({"id", display.why_unannounced()});
  }
  for (const auto& group : display.config().groups) {
    if (const auto clash = neighbours.clash_of_group(group); !clash.empty())
      clashes.push_back({"groups", clash + kEffect});
  }
  return clashes;
}

}  // namespace

bool Problems::update(const bridge::DisplayTopics& display, Time now) {
  // Once it answers, what did so before is of no more interest.
  if (!finds_.empty() && display.display().is_on()) finds_.erase(link::to_string(display.config().port));
  auto present = display::problems_of(display.display());
  if (const auto* find = contrary_find(display)) {
    const auto& model = *display.config().unit.model;
    const auto text = fmt::format("it doesn't answer as a {}, but {} has answered on its port", model.name,
                                  find->description);
    present.insert(present.begin(), {"model", text});
  }
  std::ranges::move(clashes_of(display, bridge_.neighbours()), std::back_inserter(present));

  auto& problems = problems_[display.config().id];
  const auto known = std::exchange(problems, {});
  for (auto& [key, text] : present) {
    const auto same = std::ranges::find(known, key, &Problem::key);
    problems.push_back({std::move(key), std::move(text), same == known.end() ? now : same->since});
  }
  return problems != known;
}

void Problems::forget_removed() {
  std::erase_if(problems_, [this](const auto& entry) { return !bridge_.displays().find(entry.first); });
}

void Problems::take_answer(const std::string& port, const catalog::Model& model) {
  finds_.insert_or_assign(port, Find{model.id, "a Dell " + bridge::name_with_family(model), model.protocol});
}

const Problems::Find* Problems::contrary_find(const bridge::DisplayTopics& display) const {
  const auto& unit = display.display();
  if (finds_.empty() || !unit.is_offline()) return nullptr;
  if (unit.offline_reason().cause == display::OfflineReason::Cause::Port) return nullptr;
  const auto found = finds_.find(link::to_string(display.config().port));
  const bool differs =
      found != finds_.end() && found->second.protocol != display.config().unit.model->protocol;
  return differs ? &found->second : nullptr;
}

Json Problems::of(const std::string& id, Time now) const {
  auto list = Json::array();
  const auto found = problems_.find(id);
  if (found == problems_.end()) return list;
  for (const auto& [key, text, since] : found->second)
    list.push_back({{"key", key}, {"text", text}, {"age_ms", (now - since) / 1ms}});
  return list;
}

Json Problems::advice_for(const bridge::DisplayTopics& display) const {
  const auto* find = contrary_find(display);
  if (!find) return display::advice_for(display.display());
  return Json::array({{{"key", "model"},
                       {"value", find->model},
                       {"reason", find->description + " has answered on its port"}}});
}

}  // namespace dell2mqtt::web
