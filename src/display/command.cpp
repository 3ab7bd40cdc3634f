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

std::string text_of(const SortedJson& value) {
  return value.is_string() ? value.get<std::string>() : value.dump();
}

void add_entry(Command& command, const Unit& unit, const Setting& setting, const SortedJson& value) {
  const bool unpressed = setting.kind == Kind::Button && value.is_boolean() && !value.get<bool>();
  if (value.is_null() || !setting.writable() || unpressed) return;
  command.keys.push_back(setting.key);
  if (value.is_structured()) reject(command, Code::InvalidValue, setting.key + " takes a single value");
  add_change(command, unit, setting, text_of(value));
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

/// A group's member that has no saved scenes lacks the key that recalls them.
bool recalls_scene(const Unit& unit, std::string_view key, Audience audience) {
  return key == catalog::kScene && unit.may_have_scenes() &&
         (audience == Audience::Display || !unit.scenes.empty());
}

const catalog::SavedScene* find_scene(const Unit& unit, std::string_view text, std::string_view scene_now) {
  const auto& scenes = unit.scenes;
  for (const auto& scene : scenes) {
    if (catalog::is_name(text, scene.name)) return &scene;
  }
  // YAML turns a bare Off into false.
  if (catalog::is_name(text, "false")) return find_scene(unit, "off", {});
  const auto turn = catalog::parse_turn(text);
  if (!turn || scenes.empty()) return nullptr;
  const auto now = std::ranges::find(scenes, scene_now, &catalog::SavedScene::name);
  if (turn->steps < 0) return now == scenes.begin() ? &scenes.back() : &*(now - 1);
  return scenes.end() - now <= 1 ? &scenes.front() : &*(now + 1);
}

std::string no_such_scene(const Unit& unit, std::string_view text) {
  const auto names = unit.scene_names();
  if (names.empty()) return "this display has no saved scenes; add them under scenes in its configuration";
  return fmt::format(R"(scene takes {}, not "{}")", join(names), printable(text));
}

/// Gives `entries` each key of the saved scene that it lacks.
void recall(Command& command, const Unit& unit, const SortedJson& name, std::string_view scene_now,
            SortedJson& entries) {
  command.keys.emplace_back(catalog::kScene);
  const auto text = text_of(name);
  const auto* scene = find_scene(unit, unquote(text), scene_now);
  if (!scene) {
    reject(command, Code::InvalidValue, no_such_scene(unit, unquote(text)));
    return;
  }
  command.saved_scene = scene->name;
  for (const auto& entry : scene->entries) entries.emplace(entry.key, entry.text);
}

std::optional<Command> read_scene(Command command, const Unit& unit, SortedJson scene, Audience audience,
                                  std::string_view scene_now) {
  command.is_scene = true;
  if (const auto name = scene.value(catalog::kScene, SortedJson());
      !name.is_null() && recalls_scene(unit, catalog::kScene, audience)) {
    scene.erase(std::string(catalog::kScene));
    recall(command, unit, name, scene_now, scene);
  }
  bool has_a_key = !command.keys.empty();
  for (const auto& [key, value] : scene.get_ref<const SortedJson::object_t&>()) {
    if (key == "transaction") {
      command.envelope.transaction = value.dump();
    } else if (const auto* setting = unit.model->find(key)) {
      has_a_key = true;
      add_entry(command, unit, *setting, value);
    } else if (audience == Audience::Display && !value.is_null()) {
      command.keys.push_back(printable(key));
      reject(command, Code::UnknownSetting, catalog::unknown_setting(*unit.model, key));
    }
  }
  if (audience == Audience::Display) reject_if_read_only(command, *unit.model, scene);
  if (audience == Audience::Group && !has_a_key && !command.rejection) return std::nullopt;

  std::ranges::sort(command.changes, {}, [](const Change& change) {
    return std::tuple(change.switches_off(), change.setting->role, change.setting->index);
  });
  return command;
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

Failure forbidden(std::string_view key) { return {Code::Forbidden, catalog::guarded_message(key)}; }

std::optional<Command> parse_set(const Unit& unit, std::string_view key, std::string_view payload,
                                 Audience audience, std::string_view scene_now) {
  if (recalls_scene(unit, key, audience)) {
    Command command;
    auto scene = SortedJson::object();
    if (check_size(command, payload)) scene[std::string(key)] = payload;
    return read_scene(std::move(command), unit, std::move(scene), audience, scene_now);
  }
  const auto* setting = unit.model->find(key);
  if (!setting && key != "raw" && audience == Audience::Group) return std::nullopt;

  Command command{.keys = {printable(key)}};
  if (!check_size(command, payload)) return command;
  if (setting) {
    add_change(command, unit, *setting, payload);
  } else if (key == "raw") {
    add_raw(command, unit, payload);
  } else {
    reject(command, Code::UnknownSetting, catalog::unknown_setting(*unit.model, key));
  }
  return command;
}

std::optional<Command> parse_scene(const Unit& unit, std::string_view payload, Audience audience,
                                   std::string_view scene_now) {
  Command command;
  auto scene = read_object(command, payload);
  if (const auto* saved = command.rejection ? find_scene(unit, unquote(payload), scene_now) : nullptr) {
    command.rejection->message =
        "this takes a JSON object; to recall that scene, send " + dump({{"scene", saved->name}});
  }
  return read_scene(std::move(command), unit, std::move(scene), audience, scene_now);
}

}  // namespace dell2mqtt::display
