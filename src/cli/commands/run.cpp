#include "cli/commands/commands.hpp"
#include "cli/support/health_socket.hpp"
#include "cli/support/process.hpp"
#include "cli/support/systemd.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/private_folder.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/web/console.hpp"
#include "dell2mqtt/web/server.hpp"

namespace dell2mqtt::cli {
namespace {

void check_limits(const config::Config& config) {
  reserve_descriptors(config.displays.size(), 1, config.web.listen ? web::Server::kMostWaiting : 0);
}

/// Lets "reset-password" find this bridge, and says early if nothing could be saved.
std::unique_ptr<PrivateFolder> claim_state_dir(const config::Config& config) {
  const bool is_used = config.web.edit || !config.web.password_hash.empty();
  if (!config.web.listen || !is_used || config.state_dir.empty()) return nullptr;
  try {
    auto folder = std::make_unique<PrivateFolder>(config.state_dir);
    if (!folder->claim(config::kClaimName))
      log::warn("another bridge saves in {} too; give each a state_dir of its own",
                config.state_dir.string());
    return folder;
  } catch (const std::system_error& error) {
    log::warn("the console can't save: {}; set state_dir to a folder that this user may write", error.what());
    return nullptr;
  }
}

}  // namespace

int run(const config::Flags& flags) {
  loop::Loop loop;
  // From here on a signal waits for the loop, so that an early one does no harm.
  loop.on_stop_signal({});
  loop.on_hangup({});
  auto config = configure(flags, config::load_or_begin);
  check_limits(config);
  log::info("dell2mqtt {}: bridge \"{}\" with {} display{}", version(), config.topics.bridge_id,
            config.displays.size(), config.displays.size() == 1 ? "" : "s");
  const auto state_dir = claim_state_dir(config);
  bridge::Bridge bridge(loop, std::move(config));
  bridge::Reloader reloader(loop, bridge, flags, check_limits);
  const auto listen = bridge.config().web.listen;
  const auto console = listen ? web::serve(loop, bridge, &reloader, *listen) : nullptr;
  if (console) log::info("the console is on {}", console->url());
  const HealthSocket health(loop, bridge);

  loop.on_hangup([&] { reloader.reload(); });
  loop.on_stop_signal([&] {
    Systemd::notify("STOPPING=1");
    bridge.stop([&] { loop.stop(); });
  });
  Systemd systemd(loop);
  loop.run();
  return 0;
}

}  // namespace dell2mqtt::cli
