#include <algorithm>

#include "cli/commands/commands.hpp"
#include "cli/remote/one_shot_client.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::cli {

int forget(const config::Flags& flags, const std::string& id) {
  if (!is_id(id) || id == "bridge") {
    throw UsageError(fmt::format("\"{}\" isn't a display's id", printable(id)));
  }
  const auto config = configure(flags, config::load_if_present);
  OneShotClient client(config, "forget-" + id);
  client.probe_broker();
  const auto [count, failure] = client.forget(id);
  if (!failure.empty()) throw std::runtime_error(failure);

  say(fmt::format("{}: {} retained topics removed", id, count));
  if (std::ranges::count(config.displays, id, &config::Display::id) > 0) {
    log::warn("{} is still in the configuration, so its bridge will announce it again", id);
  }
  return 0;
}

}  // namespace dell2mqtt::cli
