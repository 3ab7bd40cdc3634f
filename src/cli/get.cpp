#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/direct.hpp"
#include "dell2mqtt/cli/process.hpp"

namespace dell2mqtt::cli {

int get(const config::Flags& flags, const std::vector<std::string>& keys, Format format) {
  const auto config = configure(flags);
  const auto& model = *config.displays.front().unit.model;
  std::vector<const catalog::Setting*> settings;
  for (const auto& key : keys) {
    const auto* setting = settings.emplace_back(model.find(key));
    if (!setting) throw UsageError(display::unknown_setting(model, key));
    if (!setting->has_state()) {
      throw UsageError(fmt::format("{} is a {}, and has no value", key, to_string(setting->kind)));
    }
  }

  loop::Loop loop;
  Direct direct(loop, config.displays.front());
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

}  // namespace dell2mqtt::cli
