#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/health_socket.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/cli/systemd.hpp"
#include "dell2mqtt/web/console.hpp"
#include "dell2mqtt/web/server.hpp"

namespace dell2mqtt::cli {
namespace {

config::Config load(const config::Flags& flags, const config::Environment& environment) {
  auto config = config::load(flags, environment);
  reserve_descriptors(config.displays.size(), 1, config.web.listen ? web::Server::kMostConnections : 0);
  return config;
}

void reload(bridge::Bridge& bridge, const config::Flags& flags) {
  std::optional<config::Config> config;
  try {
    config = configure(flags, load);
  } catch (const std::exception& error) {
    log::error("not reloaded, so all runs on as it was: {}", error.what());
  }
  if (config) bridge.reload(std::move(*config));
}

}  // namespace

int run(const config::Flags& flags) {
  loop::Loop loop;
  // From here on a signal waits for the loop, so that an early one does no harm.
  loop.on_stop_signal({});
  loop.on_hangup({});
  auto config = configure(flags, load);
  log::info("dell2mqtt {}: bridge \"{}\" with {} display{}", version(), config.topics.bridge_id,
            config.displays.size(), config.displays.size() == 1 ? "" : "s");
  bridge::Bridge bridge(loop, std::move(config));
  const auto& listen = bridge.config().web.listen;
  const auto console = listen ? web::serve(loop, bridge, *listen) : nullptr;
  if (console) log::info("the console is on {}", console->url());
  const HealthSocket health(loop, bridge);

  loop.on_hangup([&] { reload(bridge, flags); });
  loop.on_stop_signal([&] {
    Systemd::notify("STOPPING=1");
    bridge.stop([&] { loop.stop(); });
  });
  Systemd systemd(loop);
  loop.run();
  return 0;
}

}  // namespace dell2mqtt::cli
