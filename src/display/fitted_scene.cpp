#include "dell2mqtt/display/fitted_scene.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::display {
namespace {

/// Empty if the unit can take it.
std::string reason_to_skip(const catalog::Unit& unit, const std::string& key, const Json& value) {
  const auto* setting = unit.model->find(key);
  if (!setting && key != catalog::kScene) return "its model doesn't have this";
  // One model's switch may be another's button, and ON would press that.
  if (setting && setting->kind == catalog::Kind::Button && value != "PRESS")
    return "on its model this is only a button";
  const auto command = parse_scene(unit, dump({{key, value}}));
  if (!command || !command->rejection) return {};
  if (command->rejection->code == Code::Forbidden) return "this is guarded, and it isn't allowed";
  if (setting && setting->kind != catalog::Kind::Select)
    return "it takes " + catalog::describe_values(unit, *setting);
  return fmt::format(R"(it has no "{}")",
                     printable(value.is_string() ? value.get<std::string>() : dump(value)));
}

}  // namespace

FittedScene fit_scene(const catalog::Unit& unit, const Json& scene) {
  FittedScene fitted;
  auto kept = Json::object();
  for (const auto& [key, value] : scene.get_ref<const Json::object_t&>()) {
    const auto* setting = unit.model->find(key);
    if (value.is_null() || key == "transaction" || (setting && !setting->writable())) continue;
    if (auto reason = reason_to_skip(unit, key, value); reason.empty()) {
      kept[key] = value;
    } else {
      fitted.skipped.emplace_back(printable(key), std::move(reason));
    }
  }
  if (kept.empty()) return fitted;
  if (scene.contains("transaction")) kept["transaction"] = scene["transaction"];
  fitted.payload = dump(kept);
  return fitted;
}

}  // namespace dell2mqtt::display
