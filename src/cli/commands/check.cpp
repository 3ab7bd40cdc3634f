#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"

namespace dell2mqtt::cli {

int check(const config::Flags& flags) {
  say(config::to_json(configure(flags)));
  return 0;
}

}  // namespace dell2mqtt::cli
