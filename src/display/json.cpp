#include "dell2mqtt/display/json.hpp"

#include <algorithm>
#include <cstdlib>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/describe.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Value;

Value read_value(const catalog::Unit& unit, const catalog::Setting& setting, const Json& json) {
  if (json.is_number_integer()) return json.get<std::int64_t>();
  if (!json.is_string()) return {};
  const auto& text = json.get_ref<const std::string&>();
  for (const auto& option : setting.options) {
    if (unit.shown(setting, option.label) == Value(text)) return option.label;
  }
  return printable(text, 200);
}

Value value_in(const Change& change, const catalog::Unit& unit) {
  if (!change.setting || change.setting->kind == catalog::Kind::Secret) return "****";
  if (change.target()) return unit.shown(*change.setting, *change.target());
  if (const auto* nudge = std::get_if<catalog::Nudge>(&change.input)) {
    if (const auto& range = change.setting->range)
      return fmt::format("{} {}", nudge->steps < 0 ? "down" : "up", std::abs(nudge->steps) * range->step);
    return nudge->steps < 0 ? "previous" : "next";
  }
  if (std::holds_alternative<catalog::Invalid>(change.input)) return {};
  return std::holds_alternative<catalog::Toggle>(change.input) ? "TOGGLE" : "PRESS";
}

}  // namespace

Values values_in(const Command& command, const catalog::Unit& unit) {
  Values values;
  if (!command.saved_scene.empty()) values.emplace_back(catalog::kScene, command.saved_scene);
  for (const auto& change : command.changes)
    values.emplace_back(change.setting ? change.setting->key : "raw", value_in(change, unit));
  for (const auto& key : command.keys) {
    if (std::ranges::count(values, key, &Values::value_type::first) == 0) values.emplace_back(key, Value());
  }
  return values;
}

Json to_object(const Values& values) {
  auto object = Json::object();
  for (const auto& [key, value] : values) object[key] = catalog::to_json(value);
  return object;
}

Json to_object(const Reasons& reasons) { return Json::object_t(reasons.begin(), reasons.end()); }

std::string to_json(const Values& values) { return dump(to_object(values)); }

std::string to_json(const Result& result, std::string_view display) {
  Json json{{"status", result.superseded ? "superseded" : "ok"}};
  if (!result.envelope.transaction.empty()) json["transaction"] = Json::parse(result.envelope.transaction);
  if (result.failure) {
    json["status"] = "error";
    json["code"] = to_string(result.failure->code);
    json["error"] = result.failure->message;
  }
  if (!result.replaced.empty()) json["replaced"] = result.replaced;
  json["data"] = to_object(result.data);
  if (!display.empty()) json["display"] = display;
  return dump(json);
}

Values state_of(const Store& store) {
  Values values;
  for (const auto& setting : store.model().settings) {
    if (setting.has_state()) values.emplace_back(setting.key, store.shown(setting));
  }
  return values;
}

Values backup_of(const Store& store) {
  auto values = state_of(store);
  for (auto& [key, value] : values) value = store.get(*store.model().find(key));
  return values;
}

std::vector<std::pair<const catalog::Setting*, Value>> parse_state(const catalog::Unit& unit,
                                                                   std::string_view payload) {
  const auto state = parse_flat_object(payload);
  std::vector<std::pair<const catalog::Setting*, Value>> values;
  for (const auto& setting : unit.model->settings) {
    const auto entry = state.find(setting.key);
    if (entry == state.end() || !setting.has_state()) continue;
    if (auto value = read_value(unit, setting, *entry); setting.can_have(value)) {
      values.emplace_back(&setting, value);
    }
  }
  return values;
}

}  // namespace dell2mqtt::display
