#include <optional>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/direct.hpp"
#include "dell2mqtt/cli/process.hpp"
#include "dell2mqtt/link/ports.hpp"

namespace dell2mqtt::cli {
namespace {

using catalog::Model;
using display::Absence;

constexpr std::string_view kGeneric = "generic-";

void list_ports() {
  const auto ports = link::list_ports();
  for (const auto& [device, name] : ports) {
    say(name == device ? name.string() : name.string() + "  (" + device.string() + ")");
  }
  fmt::print(stderr, "{}\n",
             ports.empty() ? "There is no serial port. Is the adapter plugged in?"
                           : "To see what answers on one of them: dell2mqtt probe PORT");
}

/// All but the configuration itself is a comment, so that the whole of it can be saved as the file.
void report(catalog::Catalog& catalog, const config::Display& display, const display::Values& values) {
  const auto& generic = *display.unit.model;
  say(fmt::format("# A Dell {} answers at {} baud.", to_string(generic.family), display.baud));
  const Model* model = nullptr;
  std::string serial_number;
  for (const auto& [key, value] : values) {
    if (!catalog::is_known(value)) continue;
    say(fmt::format("#   {}: {}", key, catalog::to_text(value)));
    if (key == catalog::kModelName) model = catalog.find_by_name(catalog::to_text(value));
    if (key == catalog::kSerialNumber) serial_number = display::serial_number_in(value);
  }
  if (generic.find(catalog::kModelName) && values.front().second != catalog::Value("on")) {
    say("# It isn't on, and may give other names or none in standby. Switch it on, and probe again.");
  }
  if (!model) {
    auto ids = catalog.ids();
    std::erase_if(ids, [&](const std::string& id) {
      return id.starts_with(kGeneric) || catalog.get(id).family != generic.family;
    });
    say("# It gives no name that is in the catalogue. For all of its settings, put in its model if that is "
        "one of");
    say("#   " + join(ids));
    model = &generic;
  }
  auto port = display.port;
  if (port.scheme == link::Address::Scheme::Serial) port.location = link::lasting_name(port.location);
  say(fmt::format("displays:\n  {}:\n    model: {}\n    port: {}", to_string(generic.family), model->id,
                  dump(link::to_string(port))));
  if (display.baud != model->baud) say(fmt::format("    baud: {}", display.baud));
  if (!serial_number.empty()) say("    serial_number: " + dump(serial_number));
}

/// Gives why nothing answered, or nothing once it has reported. Throws if the port can't be used.
std::optional<Absence> try_model(config::Flags flags, const std::string& model) {
  flags.model = model;
  auto config = configure(flags);
  auto& display = config.displays.front();
  display.timeout = 500ms;
  display.silent_standby = false;
  display.catalog = nullptr;  // The model is only a guess, so it is no fault if the display names another.
  std::vector<const catalog::Setting*> settings{&display.unit.model->status()};
  for (const auto& setting : display.unit.model->settings) {
    if (setting.poll == catalog::Poll::Once) settings.push_back(&setting);
  }

  loop::Loop loop;
  Direct direct(loop, display);
  try {
    report(*config.catalog, display, direct.read(settings));
    return std::nullopt;
  } catch (const std::runtime_error&) {
    if (direct.display().counters().lost_replies == 0) throw;
    return direct.display().absence();
  }
}

}  // namespace

int probe(const config::Flags& flags) {
  if (flags.port.empty()) {
    list_ports();
    return 0;
  }
  std::string findings;
  for (const auto& family : catalog::words<catalog::Family>()) {
    const auto absence = try_model(flags, std::string(kGeneric) + family);
    if (!absence) return 0;
    if (absence->cause != Absence::Cause::Silence)
      findings += fmt::format("As a {}: {}.\n", family, absence->reason);
  }
  if (findings.empty()) {
    findings =
        "Try the other cable: a crossed (null-modem) one in place of a straight one, or the other way "
        "round.\n";
  }
  throw std::runtime_error(fmt::format(
      "nothing answers on {}, as a projector or as a monitor.\n{}"
      "Switch the display on, since some are silent in standby. Check that a serial server is set to "
      "19200 baud for a projector or 9600 for a monitor.",
      flags.port, findings));
}

}  // namespace dell2mqtt::cli
