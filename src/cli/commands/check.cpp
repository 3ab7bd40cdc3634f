#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/config/describe.hpp"

namespace dell2mqtt::cli {

int check(const config::Flags& flags) {
  say(config::to_json(configure(flags)));
  return 0;
}

int schema(const config::Flags& flags) {
  say(dump(config::json_schema(*configure_models(flags).catalog), 2));
  return 0;
}

}  // namespace dell2mqtt::cli
