#include "dell2mqtt/bridge/neighbours.hpp"

#include <fmt/core.h>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {
namespace {

std::set<std::string> names_under(const std::string& key, std::string_view health) {
  const auto names = keys_under(key, health);
  return {names.begin(), names.end()};
}

}  // namespace

std::vector<std::string> Neighbours::filters(const Topics& topics) {
  const Topics any{topics.base, "+"};
  return {any.bridge("availability"), any.bridge("health")};
}

bool Neighbours::take(const mqtt::Message& message) {
  if (first_level(topics_.base, message.topic) != "bridge") return false;
  const Topics other{topics_.base, std::string(first_level(topics_.base + "/bridge", message.topic))};
  const bool is_health = message.topic == other.bridge("health");
  if (!is_id(other.bridge_id) || other.bridge_id == topics_.bridge_id) return false;
  if (!is_health && message.topic != other.bridge("availability")) return false;

  auto& neighbour = bridges_[other.bridge_id];
  const auto before = neighbour;
  if (is_health) {
    neighbour.displays = names_under("displays", message.payload);
    neighbour.groups = names_under("groups", message.payload);
  } else {
    neighbour.is_online = message.payload == "online";
  }
  return neighbour != before;
}

std::string Neighbours::find(std::set<std::string> Neighbour::* names, const std::string& name) const {
  for (const auto& [id, neighbour] : bridges_) {
    if (neighbour.is_online && (neighbour.*names).contains(name)) return id;
  }
  return {};
}

std::string Neighbours::clash_of_id(const std::string& id) const {
  for (const auto& [names, kind] :
       {std::pair{&Neighbour::displays, "display"}, {&Neighbour::groups, "group"}}) {
    if (const auto bridge = find(names, id); !bridge.empty())
      return fmt::format(R"(the bridge "{}" on this broker has a {} with the id "{}")", bridge, kind, id);
  }
  return {};
}

std::string Neighbours::clash_of_group(const std::string& group) const {
  const auto bridge = find(&Neighbour::displays, group);
  if (bridge.empty()) return {};
  return fmt::format(R"(the group "{}" has the id of a display of the bridge "{}" on this broker)", group,
                     bridge);
}

}  // namespace dell2mqtt::bridge
