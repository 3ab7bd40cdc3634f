#include <algorithm>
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

/// "projector", "MP projector", or the name of the only model that has a protocol.
std::string describe(const Model& model) {
  return model.id.starts_with(kGeneric) ? model.name
                                        : fmt::format("{} {}", model.name, to_string(model.family));
}

/// Its generic model, or else the first that has it.
std::string model_to_try(catalog::Catalog& catalog, const std::string& protocol) {
  const auto ids = catalog.ids();
  auto generic = std::string(kGeneric) + protocol;
  if (std::ranges::count(ids, generic) > 0) return generic;
  return *std::ranges::find(ids, protocol,
                            [&](const std::string& id) { return to_string(catalog.get(id).protocol); });
}

/// A late MP projector answers as the newer ones do, and only such a one has their phases.
std::vector<std::string> models_like(catalog::Catalog& catalog, const Model& generic) {
  auto ids = catalog.ids();
  std::erase_if(ids, [&](const std::string& id) {
    const auto& model = catalog.get(id);
    const bool is_late = generic.family == model.family && generic.status().option("cooling") &&
                         model.status().option("cooling");
    return id.starts_with(kGeneric) || (model.protocol != generic.protocol && !is_late);
  });
  return ids;
}

/// All but the configuration itself is a comment, so that the whole of it can be saved as the file.
void report(catalog::Catalog& catalog, const config::Display& display, const display::Values& values) {
  const auto& generic = *display.unit.model;
  say(fmt::format("# A Dell {} answers at {} baud.", describe(generic), display.baud));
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
    model = &generic;
    if (generic.id.starts_with(kGeneric)) {
      say("# It gives no name that is in the catalogue. For all of its settings, put in its model if that is "
          "one of");
      say("#   " + join(models_like(catalog, generic)));
    }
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
  catalog::Catalog built_in;
  // The MP protocol takes the newer projectors' replies too, so the order matters.
  for (const auto& protocol : catalog::words<catalog::Protocol>()) {
    const auto& model = built_in.get(model_to_try(built_in, protocol));
    const auto absence = try_model(flags, model.id);
    if (!absence) return 0;
    if (absence->cause != Absence::Cause::Silence)
      findings += fmt::format("As a Dell {}: {}.\n", describe(model), absence->reason);
  }
  if (findings.empty()) {
    findings =
        "Try the other cable: a crossed (null-modem) one in place of a straight one, or the other way "
        "round.\n";
  }
  throw std::runtime_error(
      fmt::format("nothing answers on {}, as a projector or as a monitor.\n{}"
                  "An older projector must be on, since it is silent in standby, as other displays may be. "
                  "Check that a serial server is set to "
                  "19200 baud for a projector or 9600 for a monitor.",
                  flags.port, findings));
}

}  // namespace dell2mqtt::cli
