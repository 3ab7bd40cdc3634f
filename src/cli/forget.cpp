#include <algorithm>
#include <set>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/one_shot_client.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::cli {
namespace {

using Storage = mqtt::Traits::Storage;

/// Each topic that the display can have: those of every model, and of what its retained topics list.
std::vector<std::string> name_topics(OneShotClient& client, const config::Config& config,
                                     const std::string& id) {
  const auto topic = [&](std::string_view leaf) { return config.topics.display(id, leaf); };
  std::set<std::string> leaves(catalog::kReservedKeys.begin(), catalog::kReservedKeys.end());
  leaves.emplace(discovery::kConnection);
  for (const auto& model : config.catalog->ids()) {
    for (const auto& setting : config.catalog->get(model).settings) leaves.insert(setting.key);
  }
  auto lists = client.read({topic("state"), topic("info")});
  for (auto& key : keys_under("settings", lists[topic("info")])) leaves.insert(std::move(key));
  const auto state = parse_flat_object(lists[topic("state")]);
  for (const auto& entry : state.items()) leaves.insert(entry.key());

  std::vector<std::string> topics;
  for (const auto& leaf : leaves) {
    if (!catalog::is_key(leaf)) continue;
    for (const auto* verb : {"", "/set", "/get"}) topics.push_back(topic(leaf) + verb);
  }
  return topics;
}

std::vector<std::string> filters_for(OneShotClient& client, const config::Config& config,
                                     const std::string& id) {
  const bool can_search = client.traits().can_search();
  auto filters = can_search ? std::vector{config.topics.display(id, "#")} : name_topics(client, config, id);
  filters.push_back(config.topics.discovery(id));

  // A bridge is named after its first display, so one that is gone may have left its own topics too.
  const Topics namesake{config.topics.base, id};
  const auto bridge = namesake.bridge("availability");
  if (config.topics.bridge_id != id && client.read({bridge})[bridge] == "offline") {
    for (const auto* leaf : {"availability", "health", "get", "trial"})
      filters.push_back(namesake.bridge(leaf));
  }
  return filters;
}

}  // namespace

int forget(const config::Flags& flags, const std::string& id) {
  if (!is_id(id) || id == "bridge") {
    throw UsageError(fmt::format("\"{}\" isn't a display's id", printable(id)));
  }
  const auto config = configure(flags, config::load_if_present);
  const auto discovery = config.topics.discovery(id);
  const auto by_hand = fmt::format("Nothing was removed. In ioBroker, delete the objects of {} and {}",
                                   discovery, config.topics.display(id, "#"));
  OneShotClient client(config, "forget-" + id);
  client.try_broker();
  if (client.traits().storage == Storage::Everything) {
    throw std::runtime_error("this broker keeps every topic, and no message can clear one. " + by_hand);
  }
  // With nothing retained to find, Home Assistant must still be told.
  if (!client.traits().retain) client.clear(discovery);

  const auto filters = filters_for(client, config, id);
  auto found = client.read(filters);
  const auto count = found.size();
  if (count == 0 && client.traits().storage == Storage::Unknown) {
    throw std::runtime_error(
        "this broker doesn't send us what it has retained, so no topic can be found; does its ACL forbid "
        "reading them? " +
        by_hand);
  }
  // The device goes first, so that Home Assistant doesn't see its states being emptied.
  if (found.erase(discovery) > 0) client.clear(discovery);
  for (const auto& [topic, payload] : found) client.clear(topic);
  if (const auto left = client.read(filters); !left.empty()) {
    throw std::runtime_error(
        fmt::format("{} is still retained; is its bridge running, or does the broker's ACL forbid "
                    "clearing it?",
                    left.begin()->first));
  }

  say(fmt::format("{}: {} retained topics removed", id, count));
  if (std::ranges::count(config.displays, id, &config::Display::id) > 0) {
    log::warn("{} is still in the configuration, so its bridge will announce it again", id);
  }
  return 0;
}

}  // namespace dell2mqtt::cli
