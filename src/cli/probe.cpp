#include <algorithm>
#include <fstream>
#include <map>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/direct.hpp"
#include "dell2mqtt/cli/process.hpp"

namespace dell2mqtt::cli {
namespace {

namespace fs = std::filesystem;
using catalog::Model;

constexpr std::string_view kGeneric = "generic-";

/// From what the kernel says of them: no port is opened.
void list_ports() {
  std::error_code ignored;
  std::map<fs::path, fs::path> ports;  // From the device to its most lasting name.
  for (const auto& entry : fs::directory_iterator("/sys/class/tty", ignored)) {
    int type = -1;  // 0 is a UART that the board doesn't have.
    std::ifstream(entry.path() / "type") >> type;
    const auto device = "/dev" / entry.path().filename();
    if (type != 0 && fs::exists(entry.path() / "device", ignored)) ports[device] = device;
  }
  for (const auto& entry : fs::directory_iterator("/dev/serial/by-id", ignored)) {
    ports[fs::canonical(entry, ignored)] = entry;
  }

  for (const auto& [device, name] : ports) {
    say(name == device ? name.string() : name.string() + "  (" + device.string() + ")");
  }
  fmt::print(stderr, "{}\n",
             ports.empty() ? "There is no serial port. Is the adapter plugged in?"
                           : "To see what answers on one of them: dell2mqtt probe PORT");
}

const Model* find_by_name(catalog::Catalog& catalog, const std::string& name) {
  const auto is_name = [&](const std::string& other) { return fold(other) == fold(name); };
  for (const auto& id : catalog.ids()) {
    const auto& model = catalog.get(id);
    if (is_name(model.name) || is_name("Dell " + model.name)) return &model;
    if (std::ranges::any_of(model.answers_to, is_name)) return &model;
  }
  return nullptr;
}

/// All but the configuration itself is a comment, so that the whole of it can be saved as the file.
void report(catalog::Catalog& catalog, const config::Display& display, const display::Values& values) {
  const auto& generic = *display.unit.model;
  say(fmt::format("# A Dell {} answers at {} baud.", to_string(generic.family), display.baud));
  const Model* model = nullptr;
  for (const auto& [key, value] : values) {
    if (catalog::is_known(value)) say(fmt::format("#   {}: {}", key, catalog::to_text(value)));
    if (key == "model_name" && catalog::is_known(value)) {
      model = find_by_name(catalog, catalog::to_text(value));
    }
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
  if (port.scheme == link::Address::Scheme::Serial) port.location = fs::absolute(port.location);
  say(fmt::format("displays:\n  {}:\n    model: {}\n    port: {}", to_string(generic.family), model->id,
                  dump(link::to_string(port))));
  if (display.baud != model->baud) say(fmt::format("    baud: {}", display.baud));
}

/// Throws if the port can't be used.
bool try_model(config::Flags flags, const std::string& model) {
  flags.model = model;
  auto config = configure(flags);
  auto& display = config.displays.front();
  display.timeout = 500ms;
  std::vector<const catalog::Setting*> settings{&display.unit.model->status()};
  for (const auto& setting : display.unit.model->settings) {
    if (setting.poll == catalog::Poll::Once) settings.push_back(&setting);
  }

  loop::Loop loop;
  Direct direct(loop, display);
  try {
    report(*config.catalog, display, direct.read(settings));
    return true;
  } catch (const std::runtime_error&) {
    if (direct.display().counters().lost_replies == 0) throw;
    return false;
  }
}

}  // namespace

int probe(const config::Flags& flags) {
  if (flags.port.empty()) {
    list_ports();
    return 0;
  }
  for (const auto& family : catalog::words<catalog::Family>()) {
    if (try_model(flags, std::string(kGeneric) + family)) return 0;
  }
  throw std::runtime_error(fmt::format(
      "nothing answers on {}, as a projector or as a monitor.\n"
      "Try the other cable: a crossed (null-modem) one in place of a straight one, or the other way round.\n"
      "Check that the display has mains power, and that a serial server is set to "
      "19200 baud for a projector or 9600 for a monitor.",
      flags.port));
}

}  // namespace dell2mqtt::cli
