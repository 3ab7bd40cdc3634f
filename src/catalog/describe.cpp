#include "dell2mqtt/catalog/describe.hpp"

#include <nlohmann/json.hpp>

namespace dell2mqtt::catalog {
namespace {

Json describe(const Unit& unit, const Setting& setting) {
  auto json = Json::object();
  json.get_ref<Json::object_t&>().reserve(14);
  json["name"] = setting.name;
  json["kind"] = to_string(setting.kind);
  json["readable"] = unit.can_read(setting);
  json["writable"] = setting.writable() && unit.allows(setting);
  if (setting.range) {
    json["min"] = setting.range->min;
    json["max"] = setting.range->max;
    json["step"] = setting.range->step;
  }
  if (!setting.options.empty()) json["options"] = unit.labels(setting);
  if (!setting.unit.empty()) json["unit"] = setting.unit;
  if (setting.guarded) json["guarded"] = true;
  json["section"] = to_string(setting.section);
  if (setting.role != Role::Plain) json["role"] = to_string(setting.role);
  json["evidence"] = to_string(setting.evidence);
  return json;
}

}  // namespace

Json to_json(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) return *number;
  return is_known(value) ? Json(std::get<std::string>(value)) : Json();
}

Json describe(const Unit& unit) {
  const auto& model = *unit.model;
  Json::object_t settings;
  settings.reserve(model.settings.size());
  for (const auto& setting : model.settings) settings.emplace_back(setting.key, describe(unit, setting));
  Json json{{"model", model.id}, {"model_name", model.name}, {"family", to_string(model.family)}};
  json["settings"] = std::move(settings);
  return json;
}

}  // namespace dell2mqtt::catalog
