#include <algorithm>
#include <charconv>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/remote/roster.hpp"
#include "cli/support/direct_display.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/health.hpp"

namespace dell2mqtt::cli {
namespace {

using Keys = std::vector<std::string>;

/// A slow display may need its time-out for each setting.
constexpr Duration kLongestRead = 1min;

/// The keys that are named, and then those of the sections. With neither, every key that has a value.
Keys choose_keys(const RemoteDisplay& display, Keys keys, const Keys& sections) {
  const auto& known = catalog::words<catalog::Section>();
  for (const auto& section : sections) {
    if (std::ranges::count(known, lower(section)) == 0)
      throw UsageError(fmt::format("--section takes {}, not \"{}\"", join(known), printable(section)));
  }
  const bool takes_all = keys.empty() && sections.empty();
  for (const auto& setting : display.settings) {
    const bool is_chosen = takes_all || std::ranges::count(sections, setting.section, lower) > 0;
    if (is_chosen && setting.has_state() && std::ranges::count(keys, setting.key) == 0)
      keys.push_back(setting.key);
  }
  for (const auto& key : keys) {
    const auto* setting = display.find(key);
    if (setting && !setting->has_state())
      throw UsageError(fmt::format("{} is a {}, and has no value", key, setting->kind));
  }
  if (keys.empty())
    throw UsageError(fmt::format("{} has no values in the section {}", display.id, join(sections)));
  return keys;
}

void print_values(const display::Values& values, Format format) {
  if (format == Format::Json) {
    say(display::to_json(values));
  } else {
    for (const auto& [key, value] : values) say(key + ": " + catalog::to_text(value));
  }
}

void get_from_port(const config::Flags& flags, const GetOptions& options, Format format) {
  const auto config = configure(flags);
  const auto& display = config.displays.front();
  const auto& model = *display.unit.model;
  RemoteDisplay description{display.id};
  description.take_info(bridge::info_of(display, display.unit, {}));
  std::vector<const catalog::Setting*> settings;
  for (const auto& key : choose_keys(description, options.words, options.sections)) {
    if (!settings.emplace_back(model.find(key))) throw UsageError(catalog::unknown_setting(model, key));
  }
  if (options.words.empty() && options.sections.empty()) settings.clear();

  loop::Loop loop;
  DirectDisplay direct(loop, display);
  print_values(direct.read(settings), format);
  const auto status = catalog::to_text(direct.display().store().get(model.status()));
  if (status != "on") {
    log::info("the status is {}, and most settings can be read only while it is on", status);
  }
}

/// A value's topic has only text. Its entry in the state tells a number from a text of digits.
catalog::Value typed(const std::string& text, const Json& in_state) {
  std::int64_t number = 0;
  std::from_chars(text.data(), text.data() + text.size(), number);
  if (!in_state.is_string() && std::to_string(number) == text) return number;
  return text == "None" ? catalog::Value() : printable(text, 300);
}

/// Has the bridge read each key now, since a change in the display's own menu may not have been polled yet.
mqtt::Payloads read_keys_now(Roster& roster, const RemoteDisplay& display,
                             const std::set<std::string>& keys) {
  Keys questions;
  Keys answers;
  for (const auto& key : keys) {
    answers.push_back(roster.topics().display(display.id, key));
    questions.push_back(answers.back() + "/get");
  }
  auto texts = display.has_answered ? roster.client().ask(questions, answers, kLongestRead)
                                    : roster.client().read(answers);
  if (texts.size() < answers.size()) throw std::runtime_error(display.id + ": not all of its values came");
  if (!display.has_answered)
    log::info("this login may not ask the bridge, so these are the values that it last published");
  return texts;
}

void get_through_broker(const config::Flags& flags, const GetOptions& options, Format format) {
  if (options.words.empty())
    throw UsageError("name a display, as in: dell2mqtt get cinema. With no bridge, give --port and --model");
  const auto& id = options.words.front();
  Roster roster(flags);
  const auto displays = roster.find(id);
  const auto& display = displays.front();
  if (display.id != id)
    throw UsageError(fmt::format("{} is a group; name one of its displays, such as {}", id, display.id));
  if (!display.bridge_failure.empty() || !display.has_info())
    throw std::runtime_error(id + ": " + roster.why_unknown(display));

  const auto keys = choose_keys(display, {options.words.begin() + 1, options.words.end()}, options.sections);
  for (const auto& key : keys) {
    if (!display.takes(key)) throw UsageError(unknown_key(id, displays, key));
  }
  auto texts = read_keys_now(roster, display, {keys.begin(), keys.end()});
  // Only now, since the reading may have found it offline.
  auto [state, failure] = roster.read_states(displays).at(id);
  if (!failure.empty()) throw std::runtime_error(id + ": " + failure);
  display::Values values;
  for (const auto& key : keys) {
    values.emplace_back(
        key, typed(texts[roster.topics().display(id, key)], display.find(key) ? state[key] : Json("")));
  }
  print_values(values, format);
  Keys unknown;
  for (const auto& [key, value] : values) {
    if (!catalog::is_known(value) && display.find(key)) unknown.push_back(key);
  }
  if (state["status"].is_string() && state["status"] != "on")
    log::info("the status is {}, so most settings have the last value that was read",
              printable(state["status"].get<std::string>()));
  if (!unknown.empty()) log::info("the display gave no value for {}", join(unknown));
}

}  // namespace

int get(const config::Flags& flags, const GetOptions& options, Format format) {
  (flags.port.empty() ? get_through_broker : get_from_port)(flags, options, format);
  return 0;
}

}  // namespace dell2mqtt::cli
