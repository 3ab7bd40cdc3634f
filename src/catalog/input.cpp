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

std::optional<Input> parse_number(const Range& range, std::string_view text) {
  if (lower(text) == "up") return Nudge{1};
  if (lower(text) == "down") return Nudge{-1};
  // Where no value is negative, "+5" was meant as a step.
  if (text.starts_with('+') && range.min >= 0) return std::nullopt;

  const bool percent = text.ends_with('%');
  const auto number = parse_decimal(percent ? trim(text.substr(0, text.size() - 1)) : text);
  if (!number) return std::nullopt;
  const auto span = static_cast<double>(range.max - range.min);
  const auto offset = percent ? *number * span / 100 : *number - static_cast<double>(range.min);
  if (offset < 0 || offset > span) return std::nullopt;
  const auto steps = static_cast<std::int64_t>(std::floor(offset / static_cast<double>(range.step) + 0.5));
  return Value(range.min + steps * range.step);
}

std::optional<Input> parse_label(const Unit& unit, const Setting& setting, std::string_view text) {
  const auto wanted = fold(text);
  for (const auto& option : setting.options) {
    const auto shown = to_text(unit.shown(setting, option.label));
    const bool named = wanted == fold(option.label) || wanted == fold(unquote(shown));
    if (named && unit.has(setting, option)) return Value(option.label);
  }
  // YAML turns a bare Off into false.
  return wanted == "false" ? parse_label(unit, setting, "off") : std::nullopt;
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

}  // namespace

Input parse_input(const Unit& unit, const Setting& setting, std::string_view text) {
  text = unquote(text);
  if (auto input = parse(unit, setting, text)) return *input;

  auto message = fmt::format("{} takes {}", setting.key, describe_values(unit, setting));
  if (setting.kind == Kind::Secret) return Invalid{message};
  message += parse_decimal(text) ? ", not " + printable(text) : ", not \"" + printable(text) + '"';
  if (setting.range && setting.range->min >= 0 && text.starts_with('+')) {
    message += "; for a step, send up or down";
  }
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

}  // namespace dell2mqtt::catalog
