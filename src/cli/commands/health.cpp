#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/remote/one_shot_client.hpp"
#include "cli/support/health_socket.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"

namespace dell2mqtt::cli {
namespace {

std::string find_availability(OneShotClient& client, const Topics& topics) {
  const auto topic = topics.bridge("availability");
  auto retained = client.read({topic})[topic];
  // A broker keeps "online" if it goes down with the bridge, or doesn't retain the will, as Moquette doesn't.
  const bool is_doubted = retained == "online";
  if (!retained.empty() && !is_doubted) return retained;

  try {
    client.probe_broker();
  } catch (const std::runtime_error&) {
    // Some brokers drop a client for what it may not publish.
    if (is_doubted) return retained;
    throw;
  }
  if (is_doubted && !client.may_ask()) return retained;
  if (is_doubted || !client.capabilities().serves_retained())
    return client.ask({topics.bridge("get")}, {topic})[topic];
  return client.read({topic})[topic];
}

/// "online", or else that the bridge isn't.
std::string ask_broker(const config::Flags& flags) {
  const auto config = configure(flags, config::load_if_present);
  const auto& id = config.topics.bridge_id;
  if (id.empty()) throw UsageError("which bridge? Give its --config FILE, or set DELL2MQTT_BRIDGE_ID");

  OneShotClient client(config, "health-" + id);
  const auto availability = find_availability(client, config.topics);
  if (availability.empty() && !client.capabilities().delivers)
    return "the broker passes no message on to this login, so the bridge's state can't be read; check its "
           "ACL";
  if (availability.empty() && client.capabilities().refuses_trial)
    return fmt::format("the bridge \"{}\" is offline, or this login may not read its availability", id);
  return availability == "online" ? availability : fmt::format("the bridge \"{}\" is offline", id);
}

}  // namespace

int health(const config::Flags& flags) {
  auto answer = flags.config_file.empty() && flags.server.empty() ? HealthSocket::ask() : std::nullopt;
  if (!answer) answer = ask_broker(flags);
  if (answer != "online") throw std::runtime_error(*answer);
  say("online");
  return 0;
}

}  // namespace dell2mqtt::cli
