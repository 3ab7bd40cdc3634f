#include "dell2mqtt/bridge/leftovers.hpp"

#include <algorithm>
#include <utility>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::bridge {
namespace {

void add_topic(std::set<std::string>& topics, const std::string& key, const catalog::Model& model) {
  const auto* setting = model.find(key);
  const bool is_in_use = setting ? setting->has_state() : is_bridges_leaf(key);
  if (is_in_use || !catalog::is_key(key)) return;
  topics.insert(key);
  // Nothing retained says whether the former model had this one.
  const auto has_signal = [](const catalog::Setting& each) { return each.no_signal.has_value(); };
  if (std::ranges::none_of(model.settings, has_signal)) topics.insert("signal");
}

}  // namespace

void Leftovers::find_entities(discovery::Platforms former, const discovery::Device& device) {
  former.merge(std::exchange(entities, {}));
  const auto present = discovery::platforms_of(device);
  for (const auto& [key, platform] : former) {
    if (const auto found = present.find(key); found != present.end() && found->second == platform) continue;
    entities[key] = platform;
    if (platform != "button" && platform != "light") add_topic(topics, key, *device.unit->model);
  }
}

void Leftovers::find_in_state(std::string_view payload, const catalog::Model& model) {
  const auto state = parse_flat_object(payload);
  for (const auto& entry : state.items()) add_topic(topics, entry.key(), model);
}

}  // namespace dell2mqtt::bridge
