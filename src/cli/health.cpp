#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/health_socket.hpp"
#include "dell2mqtt/cli/one_shot_client.hpp"
#include "dell2mqtt/cli/process.hpp"

namespace dell2mqtt::cli {
namespace {

/// "online", or else that the bridge isn't.
std::string ask_broker(const config::Flags& flags) {
  const auto config = configure(flags, config::load_if_present);
  const auto& id = config.topics.bridge_id;
  if (id.empty()) throw UsageError("which bridge? Give its --config FILE, or set DELL2MQTT_BRIDGE_ID");

  const auto topic = config.topics.bridge("availability");
  OneShotClient client(config);
  const auto availability =
      client.limits().retain ? client.read({topic})[topic] : client.ask(config.topics.bridge("get"), topic);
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
