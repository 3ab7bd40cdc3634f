#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/cli/systemd.hpp"

namespace dell2mqtt::cli {

int run(const config::Flags& flags) {
  loop::Loop loop;
  // From here on a signal waits for the loop, so that an early one stops it cleanly too.
  loop.on_stop_signal({});
  const auto config = configure(flags);
  reserve_descriptors(config.displays.size(), 1);
  log::info("dell2mqtt {}: bridge \"{}\" with {} display{}", version(), config.topics.bridge_id,
            config.displays.size(), config.displays.size() == 1 ? "" : "s");
  bridge::Bridge bridge(loop, config);
  loop.on_stop_signal([&] {
    Systemd::notify("STOPPING=1");
    bridge.stop([&] { loop.stop(); });
  });
  Systemd systemd(loop);
  loop.run();
  return 0;
}

}  // namespace dell2mqtt::cli
