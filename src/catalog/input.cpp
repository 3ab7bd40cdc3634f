#include "dell2mqtt/catalog/input.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

struct CharacterRange {
  char first;
  char last;
  const char* name;
};

CharacterRange range_of(Characters characters) {
  constexpr std::array<CharacterRange, 3> kRanges{
      {{'0', '9', "digits"}, {'A', 'Z', "capitals"}, {'a', 'z', "small letters"}}};
  return kRanges.at(static_cast<std::size_t>(characters));
}

std::optional<Input> parse_switch(std::string_view text) {
  if (lower(text) == "toggle") return Toggle{};
  const auto on = parse_bool(text);
  return on ? std::optional<Input>(on_off(*on)) : std::nullopt;
}

/// How far a number such as "10" or "10%" reaches within a range. A plain one counts from `origin`.
std::optional<double> parse_distance(const Range& range, std::string_view text, std::int64_t origin) {
  const bool percent = text.ends_with('%');
  const auto number = parse_decimal(percent ? trim(text.substr(0, text.size() - 1)) : text);
  if (!number) return std::nullopt;
  return percent ? *number * static_cast<double>(range.max - range.min) / 100
                 : *number - static_cast<double>(origin);
}

std::int64_t nearest_steps(const Range& range, double distance) {
  return static_cast<std::int64_t>(std::floor(distance / static_cast<double>(range.step) + 0.5));
}

/// `amount` is what follows "up" or "down". However small it is, it moves one step, unless it is 0.
std::optional<Input> parse_nudge(const Range& range, int direction, std::string_view amount) {
  if (amount.empty()) return Nudge{direction};
  const auto distance = parse_distance(range, amount, 0);
  if (!distance || *distance < 0) return std::nullopt;
  const auto steps = nearest_steps(range, std::min(*distance, static_cast<double>(range.max - range.min)));
  return Nudge{direction * std::max<std::int64_t>(steps, *distance > 0 ? 1 : 0)};
}

std::optional<Input> parse_number(const Range& range, std::string_view text) {
  if (lower(text).starts_with("up")) return parse_nudge(range, 1, trim(text.substr(2)));
  if (lower(text).starts_with("down")) return parse_nudge(range, -1, trim(text.substr(4)));
  // Where no value is negative, "+5" was meant as a step.
  if (text.starts_with('+') && range.min >= 0) return std::nullopt;

  const auto offset = parse_distance(range, text, range.min);
  if (!offset || *offset < 0 || *offset > static_cast<double>(range.max - range.min)) return std::nullopt;
  return Value(range.min + nearest_steps(range, *offset) * range.step);
}

std::optional<Input> parse_label(const Unit& unit, const Setting& setting, std::string_view text) {
  for (const auto& option : setting.options) {
    const bool named =
        is_name(text, option.label) || is_name(text, to_text(unit.shown(setting, option.label)));
    if (named && unit.has(setting, option)) return Value(option.label);
  }
  if (const auto turn = parse_turn(text); turn && setting.kind == Kind::Select) return *turn;
  // YAML turns a bare Off into false.
  return is_name(text, "false") ? parse_label(unit, setting, "off") : std::nullopt;
}

std::optional<Input> parse_secret(const Setting& setting, std::string_view text) {
  const auto is_allowed = [&](char c) {
    return std::ranges::any_of(setting.characters, [c](Characters characters) {
      return c >= range_of(characters).first && c <= range_of(characters).last;
    });
  };
  if (text.size() != setting.length || !std::ranges::all_of(text, is_allowed)) return std::nullopt;
  return Value(std::string(text));
}

std::string describe_secret(const Setting& setting) {
  std::vector<std::string> names;
  names.reserve(setting.characters.size());
  for (const auto characters : setting.characters) names.emplace_back(range_of(characters).name);
  return fmt::format("{} {}", setting.length, join(names, " or "));
}

std::optional<Input> parse(const Unit& unit, const Setting& setting, std::string_view text) {
  // Whoever sends ON or OFF wants a state, which a toggle can't promise.
  if (setting.toggles && parse_bool(text)) return std::nullopt;
  if (setting.kind == Kind::Button) return Press{};
  if (setting.kind == Kind::Secret) return parse_secret(setting, text);
  if (setting.kind == Kind::Switch || setting.kind == Kind::Flag) return parse_switch(text);
  if (!setting.options.empty()) return parse_label(unit, setting, text);
  return setting.range ? parse_number(*setting.range, text) : std::nullopt;
}

/// Says how to send a step, if the text was probably meant as one.
std::string step_hint(const Setting& setting, std::string_view text) {
  const auto begins = [&](const char* word) { return lower(text).starts_with(word); };
  const bool is_signed = begins("+") || begins("-");
  const bool is_word = begins("up") || begins("down") || begins("next") || begins("prev");
  if (setting.kind == Kind::Select && (is_signed || is_word))
    return R"(; for a step, send "next" or "previous")";
  if (setting.kind != Kind::Number) return {};
  if (is_word) return R"(; for a step, send "up", "down 2" or "up 10%")";
  if (!is_signed || setting.range->min < 0) return {};
  const auto amount = trim(text.substr(1));
  return fmt::format(R"(; for a step, send "{} {}")", begins("+") ? "up" : "down",
                     parse_distance(*setting.range, amount, 0) ? printable(amount) : "1");
}

Value move_number(const Range& range, std::int64_t present, std::int64_t steps) {
  if (steps == 0) return present;
  // For a value between two steps, the nearer one in that direction counts as the first.
  const auto offset = present - range.min + (steps > 0 ? 0 : range.step - 1);
  return std::clamp(range.min + (offset / range.step + steps) * range.step, range.min, range.max);
}

Value move_option(const Unit& unit, const Setting& setting, const Value& present, std::int64_t steps) {
  std::vector<Value> ring;
  ring.reserve(setting.options.size());
  for (const auto& option : setting.options) ring.emplace_back(option.label);
  if (steps < 0) std::ranges::reverse(ring);
  if (const auto found = std::ranges::find(ring, present); found != ring.end())
    std::ranges::rotate(ring, found + 1);
  std::erase_if(ring, [&](const Value& label) {
    return !unit.has(setting, *setting.option(to_text(label))) || unit.hides(setting, label) ||
           !setting.can_set(label);
  });
  return ring.empty() ? Value() : ring[static_cast<std::size_t>(std::abs(steps) - 1) % ring.size()];
}

}  // namespace

bool is_name(std::string_view text, std::string_view name) { return fold(text) == fold(unquote(name)); }

std::optional<Nudge> parse_turn(std::string_view text) {
  if (is_name(text, "next")) return Nudge{1};
  return is_name(text, "previous") ? std::optional(Nudge{-1}) : std::nullopt;
}

Value resolve(const Unit& unit, const Setting& setting, const Input& input, const Value& present) {
  if (const auto* value = std::get_if<Value>(&input)) return *value;
  const auto* nudge = std::get_if<Nudge>(&input);
  if (!nudge) return on_off(present != on_off(true));
  return setting.options.empty() ? move_number(*setting.range, std::get<std::int64_t>(present), nudge->steps)
                                 : move_option(unit, setting, present, nudge->steps);
}

Input parse_input(const Unit& unit, const Setting& setting, std::string_view text) {
  text = unquote(text);
  if (auto input = parse(unit, setting, text)) return *input;

  auto message = fmt::format("{} takes {}", setting.key, describe_values(unit, setting));
  if (setting.kind == Kind::Secret) return Invalid{message};
  message += parse_decimal(text) ? ", not " + printable(text) : ", not \"" + printable(text) + '"';
  message += step_hint(setting, text);
  if (setting.toggles) message += "; this model has one command for both, and doesn't say which holds";
  return Invalid{message};
}

std::string describe_values(const Unit& unit, const Setting& setting) {
  if (setting.kind == Kind::Button) return setting.toggles ? "PRESS or toggle" : "PRESS";
  if (setting.kind == Kind::Secret) return describe_secret(setting);
  if (setting.kind == Kind::Switch) return "ON, OFF or toggle";
  if (!setting.options.empty()) return join(unit.labels(setting));
  if (!setting.range) return setting.encoding == Encoding::Text ? "text" : "a number";
  const auto [min, max, step] = *setting.range;
  return fmt::format("{} to {}{}", min, max, step > 1 ? fmt::format(" in steps of {}", step) : "");
}

std::string hint_for_key(std::string_view key, const std::vector<std::string>& keys, std::string_view model) {
  const auto other = nearest(key, keys);
  return is_near(key, other) ? fmt::format(R"(did you mean "{}"?)", other)
                             : fmt::format(R"("dell2mqtt models {}" lists its settings)", model);
}

std::string unknown_setting(const Model& model, std::string_view key) {
  // That is the name of power in Zigbee2MQTT, and in Home Assistant's lights.
  const auto meant = lower(key) == "state" ? std::string_view(model.power().key) : key;
  return fmt::format(R"(the {} has no setting "{}"; {})", model.name, printable(key),
                     hint_for_key(meant, model.keys(), model.id));
}

std::string guarded_message(std::string_view key) {
  return fmt::format("{0} is guarded; to enable it, add {0} to this display's allow", key);
}

}  // namespace dell2mqtt::catalog
