#include <csignal>

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/private_folder.hpp"
#include "dell2mqtt/config/edit.hpp"
#include "dell2mqtt/config/saved.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::cli {

int reset_password(const config::Flags& flags) {
  // Only a bridge that has been set up has a password to lose, and another user's folder would be the wrong
  // one.
  const auto before = configure(flags, config::load_or_begin);
  if (before.file.empty() && !before.has_saved_file) {
    throw UsageError(
        fmt::format("nothing is saved in {}; run this with sudo for the service, or give the bridge's "
                    "--config. A first run "
                    "takes the code in its log",
                    before.state_dir.string()));
  }
  const auto password = config::random_code(4);
  const config::Edit edit{.part = config::Edit::Part::Password,
                          .keys = fmt::format(R"({{"password": "{}"}})", password),
                          .is_local = true};
  const auto config = config::save(edit, flags, config::process_environment());
  const auto bridge = PrivateFolder(config.state_dir).claimant(config::kClaimName);
  const bool is_told = bridge > 0 && kill(bridge, SIGHUP) == 0;
  say(password);
  fmt::print(stderr, "This is the console's password {}. You can choose another there, under Set up.\n",
             is_told ? "now" : "from the bridge's next start or reload");
  return 0;
}

}  // namespace dell2mqtt::cli
