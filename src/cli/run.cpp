#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/health_socket.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/cli/reloader.hpp"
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

  Reloader reloader(loop, flags, load, [&](config::Config next) { bridge.reload(std::move(next)); });
  loop.on_hangup([&] { reloader.request(); });
  loop.on_stop_signal([&] {
    Systemd::notify("STOPPING=1");
    bridge.stop([&] { loop.stop(); });
  });
  Systemd systemd(loop);
  loop.run();
  return 0;
}

}  // namespace dell2mqtt::cli
