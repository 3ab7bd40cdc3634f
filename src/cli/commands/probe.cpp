#include "dell2mqtt/bridge/probe.hpp"

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/link/ports.hpp"

namespace dell2mqtt::cli {
namespace {

void list_ports() {
  const auto ports = link::list_ports();
  for (const auto& [device, name] : ports) {
    say(name == device ? name.string() : name.string() + "  (" + device.string() + ")");
  }
  fmt::print(stderr, "{}\n",
             ports.empty() ? "There is no serial port. Is the adapter plugged in?"
                           : "To see what answers on one of them: dell2mqtt probe PORT");
}

}  // namespace

int probe(const config::Flags& flags) {
  if (flags.port.empty()) {
    list_ports();
    return 0;
  }
  // The port and the speed are checked as a display's would be, whatever its model.
  auto as_display = flags;
  as_display.model = "generic-projector";
  const auto config = configure(as_display);

  loop::Loop loop;
  bridge::Probe::Outcome outcome;
  const bridge::Probe probe(loop, config.displays.front().port, flags.baud, config.catalog,
                            [&](const auto& found) {
                              outcome = found;
                              loop.stop();
                            });
  loop.run();
  if (!outcome.failure.empty()) throw std::runtime_error(outcome.failure);
  say(outcome.configuration);
  return 0;
}

}  // namespace dell2mqtt::cli
