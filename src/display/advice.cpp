#include "dell2mqtt/display/advice.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

namespace dell2mqtt::display {

std::vector<Problem> problems_of(const Display& display) {
  if (!display.is_online()) return {{"offline", display.offline_reason().reason}};
  std::vector<Problem> found;
  const auto& store = display.store();
  for (const auto& setting : store.model().settings) {
    // Unless it is on, the flag is only its last value.
    if (setting.is_alert() && display.is_on() && store.get(setting) == catalog::on_off(true))
      found.push_back({setting.key, setting.name});
  }
  if (const auto* model = display.identity().other_model())
    found.push_back({"model", "it says that it is a " + model->name});
  return found;
}

Json advice_for(const Display& display) {
  auto advice = Json::array();
  const auto add = [&](std::string_view key, const Json& value, std::string_view reason) {
    advice.push_back({{"key", key}, {"value", value}, {"reason", reason}});
  };
  if (const auto* model = display.identity().other_model())
    add("model", model->id, fmt::format("the display says that it is a {}", model->name));

  const auto other_unit = display.identity().other_unit();
  if (!other_unit.empty() && display.is_offline() &&
      display.offline_reason().cause == OfflineReason::Cause::Identity)
    add("serial_number", other_unit, "another unit answers, which is right only if you have replaced it");

  const auto& power = display.power();
  const bool is_silent_since_off =
      power.fell_silent_after_off() && display.is_offline() && display.offline_reason().is_silence();
  if (!display.options().silent_standby && (power.has_woken_from_silence() || is_silent_since_off))
    add("silent_standby", true,
        std::string("it seems to answer nothing in standby, and so shows as offline there") +
            (display.options().link_kind == LinkKind::Port
                 ? ""
                 : ". Leave it if the network or the serial server was the "
                   "cause, since their failure would then look like standby"));

  if (!display.options().gap && display.learned_gap() > Duration())
    add("gap", to_seconds(display.learned_gap()),
        "it needs a pause after each reply, which is learned anew at each start");

  if (display.needed_timeout() > display.options().timeout)
    add("timeout", to_seconds(display.needed_timeout()), SlowLinkDetector::kSymptom);
  return advice;
}

}  // namespace dell2mqtt::display
