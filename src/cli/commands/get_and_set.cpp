#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/direct_display.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::cli {
namespace {

display::Command accepted(std::optional<display::Command> command) {
  if (command->rejection) throw UsageError(command->rejection->message);
  return std::move(*command);
}

display::Command parse_assignments(const catalog::Unit& unit, const std::vector<std::string>& assignments) {
  auto scene = Json::object();
  for (const auto& assignment : assignments) {
    const auto equals = assignment.find('=');
    // The argument isn't quoted, since it may be a secret that has lost its key.
    if (equals == std::string::npos) {
      throw UsageError("each argument is KEY=VALUE, such as brightness=60 or menu=PRESS");
    }
    const auto key = assignment.substr(0, equals);
    const auto value = assignment.substr(equals + 1);
    if (trim(value).empty()) throw UsageError(printable(key) + " needs a value");
    // Checked by itself first, since a scene passes over read-only keys and has no raw.
    auto alone = accepted(display::parse_set(unit, key, value));
    if (key == "raw" && assignments.size() == 1) return alone;
    if (key == "raw") throw UsageError("raw goes by itself");
    if (scene.contains(key)) throw UsageError(key + " is given twice");
    scene[key] = value;
  }
  return accepted(display::parse_scene(unit, dump(scene)));
}

}  // namespace

int get(const config::Flags& flags, const std::vector<std::string>& keys, Format format) {
  const auto config = configure(flags);
  const auto& model = *config.displays.front().unit.model;
  std::vector<const catalog::Setting*> settings;
  for (const auto& key : keys) {
    const auto* setting = settings.emplace_back(model.find(key));
    if (!setting) throw UsageError(catalog::unknown_setting(model, key));
    if (!setting->has_state()) {
      throw UsageError(fmt::format("{} is a {}, and has no value", key, to_string(setting->kind)));
    }
  }

  loop::Loop loop;
  DirectDisplay direct(loop, config.displays.front());
  const auto values = direct.read(settings);
  if (format == Format::Json) {
    say(display::to_json(values));
  } else {
    for (const auto& [key, value] : values) say(key + ": " + catalog::to_text(value));
  }
  const auto status = catalog::to_text(direct.display().store().get(model.status()));
  if (status != "on") {
    log::info("the status is {}, and most settings can be read only while it is on", status);
  }
  return 0;
}

int set(const config::Flags& flags, const std::vector<std::string>& assignments) {
  const auto config = configure(flags);
  auto command = parse_assignments(config.displays.front().unit, assignments);

  loop::Loop loop;
  const auto result = DirectDisplay(loop, config.displays.front()).write(std::move(command));
  say(display::to_json(result));
  if (result.failure) throw std::runtime_error(result.failure->message);
  return 0;
}

}  // namespace dell2mqtt::cli
