#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/direct.hpp"
#include "dell2mqtt/cli/process.hpp"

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

int set(const config::Flags& flags, const std::vector<std::string>& assignments) {
  const auto config = configure(flags);
  auto command = parse_assignments(config.displays.front().unit, assignments);

  loop::Loop loop;
  const auto result = Direct(loop, config.displays.front()).write(std::move(command));
  say(display::to_json(result));
  if (result.failure) throw std::runtime_error(result.failure->message);
  return 0;
}

}  // namespace dell2mqtt::cli
