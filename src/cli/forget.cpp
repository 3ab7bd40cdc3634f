#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/one_shot_client.hpp"
#include "dell2mqtt/cli/process.hpp"

namespace dell2mqtt::cli {

int forget(const config::Flags& flags, const std::string& id) {
  if (!is_id(id) || id == "bridge") {
    throw UsageError(fmt::format("\"{}\" isn't a display's id", printable(id)));
  }
  const auto config = configure(flags, config::load_if_present);
  OneShotClient client(config);
  if (!client.limits().wildcards) {
    throw std::runtime_error(
        "this broker takes no wildcards in subscriptions, so a display's topics can't be found");
  }
  // With nothing retained to find, Home Assistant must still be told.
  if (!client.limits().retain) client.clear(config.topics.discovery(id));
  std::vector filters{config.topics.discovery(id), config.topics.display(id, "#")};

  // A bridge is named after its first display, so one that is gone may have left its own topics too.
  const Topics namesake{config.topics.base, id};
  const auto bridge = namesake.bridge("availability");
  if (config.topics.bridge_id != id && client.read({bridge})[bridge] == "offline") {
    filters.push_back(namesake.bridge("#"));
  }

  auto found = client.read(filters);
  const auto count = found.size();
  // The device goes first, so that Home Assistant doesn't see its states being emptied.
  if (found.erase(config.topics.discovery(id)) > 0) client.clear(config.topics.discovery(id));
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
