#include "dell2mqtt/display/command.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::display {
namespace {

using catalog::Kind;
using catalog::Setting;
using catalog::Unit;

constexpr std::size_t kLongestRaw = 256;

void reject(Command& command, Code code, std::string message) {
  if (!command.rejection) command.rejection = Failure{code, std::move(message)};
}

bool check_size(Command& command, std::string_view payload) {
  if (payload.size() <= kLargestPayload) return true;
  reject(command, Code::TooLarge,
         fmt::format("the payload has {} bytes, and the limit is {}", payload.size(), kLargestPayload));
  return false;
}

void forbid(Command& command, std::string_view key) {
  if (!command.rejection) command.rejection = forbidden(key);
}

void add_raw(Command& command, const Unit& unit, std::string_view payload) {
  if (!unit.allow.contains("raw")) forbid(command, "raw");
  auto bytes = parse_hex(unquote(payload)).value_or(Bytes());
  if (bytes.empty()) reject(command, Code::InvalidValue, "raw takes bytes in hex, such as 0A 1B 2C");
  if (bytes.size() > kLongestRaw) {
    reject(command, Code::TooLarge, fmt::format("raw takes up to {} bytes", kLongestRaw));
  }
  command.changes.push_back({.raw = std::move(bytes)});
}

void add_change(Command& command, const Unit& unit, const Setting& setting, std::string_view text) {
  if (!setting.writable()) reject(command, Code::ReadOnly, setting.key + " can only be read");
  if (!unit.allows(setting)) forbid(command, setting.key);
  auto input = catalog::parse_input(unit, setting, text);
  if (const auto* invalid = std::get_if<catalog::Invalid>(&input)) {
    reject(command, Code::InvalidValue, invalid->message);
  }
  command.changes.push_back({&setting, std::move(input)});
}

/// Gives an empty object if the command is rejected.
SortedJson read_object(Command& command, std::string_view payload) {
  constexpr std::string_view kHint = R"(a scene is a JSON object, such as {"power": "ON"})";
  if (!check_size(command, payload)) return SortedJson::object();
  const auto check_depth = [&](int depth, SortedJson::parse_event_t event, SortedJson& /*value*/) {
    const bool opens =
        event == SortedJson::parse_event_t::object_start || event == SortedJson::parse_event_t::array_start;
    if (opens && depth >= kDeepestJson) {
      reject(command, Code::TooLarge, fmt::format("the JSON is nested more than {} deep", kDeepestJson));
    }
    return !command.rejection;
  };
  // The parser's own messages quote the payload, which may hold a secret.
  try {
    auto scene = SortedJson::parse(payload, check_depth);
    if (scene.is_object() && !command.rejection) return scene;
    reject(command, Code::InvalidValue, std::string(kHint));
  } catch (const SortedJson::parse_error& error) {
    reject(command, Code::InvalidValue, fmt::format("the JSON breaks at byte {}; {}", error.byte, kHint));
  } catch (const SortedJson::out_of_range&) {
    reject(command, Code::InvalidValue, "the JSON holds a number that is too large");
  }
  return SortedJson::object();
}

void add_entry(Command& command, const Unit& unit, const Setting& setting, const SortedJson& value) {
  const bool unpressed = setting.kind == Kind::Button && value.is_boolean() && !value.get<bool>();
  if (value.is_null() || !setting.writable() || unpressed) return;
  command.keys.push_back(setting.key);
  if (value.is_structured()) reject(command, Code::InvalidValue, setting.key + " takes a single value");
  add_change(command, unit, setting, value.is_string() ? value.get<std::string>() : value.dump());
}

/// Read-only keys are ignored, since a backup has them. If a scene has no others, "ok" would mislead.
void reject_if_read_only(Command& command, const catalog::Model& model, const SortedJson& scene) {
  const Setting* read_only = nullptr;
  for (const auto& entry : scene.items()) {
    const auto* setting = model.find(entry.key());
    if (setting && setting->writable()) return;
    if (setting && !entry.value().is_null()) read_only = setting;
  }
  if (read_only)
    reject(command, Code::ReadOnly, read_only->key + " can only be read, and the scene sets nothing else");
}

}  // namespace

std::string_view to_string(Code code) {
  constexpr std::array kNames{"unknown_setting", "read_only", "invalid_value", "forbidden",
                              "offline",         "not_on",    "refused",       "timeout",
                              "not_applied",     "busy",      "too_large"};
  return kNames.at(static_cast<std::size_t>(code));
}

const catalog::Value* Change::target() const {
  return setting && setting->has_state() ? std::get_if<catalog::Value>(&input) : nullptr;
}

bool Change::switches_on() const { return is_power() && target() && *target() == catalog::on_off(true); }

bool Change::switches_off() const {
  return is_power() && (setting->kind == Kind::Button || (target() && *target() == catalog::on_off(false)));
}

Failure forbidden(std::string_view key) {
  return {Code::Forbidden, fmt::format("{0} is guarded; to enable it, add {0} to this display's allow", key)};
}

std::string unknown_setting(const catalog::Model& model, std::string_view key) {
  // That is the name of power in Zigbee2MQTT, and in Home Assistant's lights.
  const bool means_power = lower(key) == "state";
  const auto other = means_power ? model.power().key : nearest(key, model.keys());
  const auto hint = means_power || is_near(key, other)
                        ? fmt::format(R"(did you mean "{}"?)", other)
                        : fmt::format(R"("dell2mqtt models {}" lists its settings)", model.id);
  return fmt::format(R"(the {} has no setting "{}"; {})", model.name, printable(key), hint);
}

std::optional<Command> parse_set(const Unit& unit, std::string_view key, std::string_view payload,
                                 Audience audience) {
  const auto* setting = unit.model->find(key);
  if (!setting && key != "raw" && audience == Audience::Group) return std::nullopt;

  Command command{.keys = {printable(key)}};
  if (!check_size(command, payload)) return command;
  if (setting) {
    add_change(command, unit, *setting, payload);
  } else if (key == "raw") {
    add_raw(command, unit, payload);
  } else {
    reject(command, Code::UnknownSetting, unknown_setting(*unit.model, key));
  }
  return command;
}

std::optional<Command> parse_scene(const Unit& unit, std::string_view payload, Audience audience) {
  Command command{.is_scene = true};
  const auto scene = read_object(command, payload);
  bool has_a_key = false;
  for (const auto& [key, value] : scene.get_ref<const SortedJson::object_t&>()) {
    if (key == "transaction") {
      command.envelope.transaction = value.dump();
    } else if (const auto* setting = unit.model->find(key)) {
      has_a_key = true;
      add_entry(command, unit, *setting, value);
    } else if (audience == Audience::Display && !value.is_null()) {
      command.keys.push_back(printable(key));
      reject(command, Code::UnknownSetting, unknown_setting(*unit.model, key));
    }
  }
  if (audience == Audience::Display) reject_if_read_only(command, *unit.model, scene);
  if (audience == Audience::Group && !has_a_key && !command.rejection) return std::nullopt;

  std::ranges::sort(command.changes, {}, [](const Change& change) {
    return std::tuple(change.switches_off(), change.setting->role, change.setting->index);
  });
  return command;
}

}  // namespace dell2mqtt::display
