#include "dell2mqtt/bridge/stale_topics.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {
namespace {

void add_topic(std::set<std::string>& topics, const std::string& key, const catalog::Model& model) {
  const auto* setting = model.find(key);
  const bool is_in_use = setting ? setting->has_state() : own_leaves().contains(key);
  if (is_in_use || !catalog::is_key(key)) return;
  topics.insert(key);
  // Nothing retained says whether the former model had this one.
  const auto has_signal = [](const catalog::Setting& each) { return each.no_signal.has_value(); };
  if (std::ranges::none_of(model.settings, has_signal)) topics.insert("signal");
}

}  // namespace

void StaleTopics::find_entities(discovery::Platforms former, const discovery::Device& device) {
  former.merge(std::exchange(entities, {}));
  const auto present = discovery::platforms_of(device);
  for (const auto& [key, platform] : former) {
    if (const auto found = present.find(key); found != present.end() && found->second == platform) continue;
    entities[key] = platform;
    const bool has_own_topic =
        platform != "button" && platform != "light" && platform != "scene" && key != discovery::kActiveSource;
    if (has_own_topic) add_topic(topics, key, *device.unit->model);
  }
}

void StaleTopics::take_over(const StaleTopics& former, const catalog::Model& former_model,
                            const catalog::Model& model) {
  for (const auto& key : former.topics) add_topic(topics, key, model);
  for (const auto& setting : former_model.settings) {
    if (setting.has_state()) add_topic(topics, setting.key, model);
  }
}

void StaleTopics::find_in_state(std::string_view payload, const catalog::Model& model) {
  const auto state = parse_flat_object(payload);
  for (const auto& entry : state.items()) add_topic(topics, entry.key(), model);
}

std::map<std::string, std::string> source_names_in(std::string_view info) {
  const auto is_shallow = [](int depth, SortedJson::parse_event_t /*event*/, SortedJson& /*value*/) {
    return depth <= 2;
  };
  const auto json = SortedJson::parse(info, is_shallow, false);
  std::map<std::string, std::string> names;
  if (!json.contains("sources")) return names;
  for (const auto& entry : json["sources"].items()) {
    if (entry.value().is_string()) names[entry.key()] = entry.value();
  }
  return names;
}

}  // namespace dell2mqtt::bridge
