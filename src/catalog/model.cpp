#include "dell2mqtt/catalog/model.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

using Words = std::vector<std::string>;

Words words_for(Family /*tag*/) { return {"projector", "monitor"}; }
Words words_for(Protocol /*tag*/) { return {"projector", "mp", "monitor", "ddc"}; }
Words words_for(Kind /*tag*/) { return {"switch", "number", "select", "button", "sensor", "flag", "secret"}; }
Words words_for(Evidence /*tag*/) { return {"document", "driver", "sibling", "inferred"}; }
Words words_for(Category /*tag*/) { return {"primary", "config", "diagnostic"}; }
Words words_for(Poll /*tag*/) { return {"fast", "slow", "once"}; }
Words words_for(Encoding /*tag*/) {
  return {"u8", "s8", "u16", "u32", "u8_or_u16", "text", "u16be", "u32be"};
}
Words words_for(Characters /*tag*/) { return {"digits", "capitals", "small_letters"}; }
Words words_for(Role /*tag*/) { return {"power", "layout", "source", "preset", "reset", "plain"}; }
Words words_for(Section /*tag*/) {
  return {"everyday", "picture", "geometry", "sound", "windows", "remote", "setup", "health"};
}

}  // namespace

template <class Enum>
const Words& words() {
  static const Words all = words_for(Enum{});
  return all;
}

template const Words& words<Family>();
template const Words& words<Protocol>();
template const Words& words<Kind>();
template const Words& words<Evidence>();
template const Words& words<Category>();
template const Words& words<Poll>();
template const Words& words<Encoding>();
template const Words& words<Characters>();
template const Words& words<Role>();
template const Words& words<Section>();

std::string to_text(const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) return std::to_string(*number);
  if (const auto* text = std::get_if<std::string>(&value)) return *text;
  return "None";
}

bool is_key(std::string_view text) {
  return !text.empty() &&
         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_") == std::string_view::npos;
}

bool is_reserved_key(std::string_view key) { return std::ranges::count(kReservedKeys, key) > 0; }

bool Setting::is_harmless() const {
  return harmless && read && has_state() && writable() && !guarded && role != Role::Power &&
         role != Role::Reset;
}

bool Setting::can_set(const Value& value) const {
  const auto* chosen = option(to_text(value));
  return write || up || (chosen && chosen->command);
}

bool Setting::can_have(const Value& value) const {
  const bool is_text = encoding == Encoding::Text;
  if (const auto* text = std::get_if<std::string>(&value))
    return is_text ? !text->empty() : option(*text) != nullptr;
  const auto* number = std::get_if<std::int64_t>(&value);
  return number && !is_text && options.empty() &&
         (!range || (*number >= range->min && *number <= range->max));
}

const Option* Setting::option(std::string_view label) const {
  const auto found = std::ranges::find(options, label, &Option::label);
  return found == options.end() ? nullptr : &*found;
}

const Setting* Model::find(std::string_view key) const {
  const auto found = std::ranges::find(settings, key, &Setting::key);
  return found == settings.end() ? nullptr : &*found;
}

std::vector<std::string> Model::keys() const {
  std::vector<std::string> keys;
  keys.reserve(settings.size());
  for (const auto& setting : settings) keys.push_back(setting.key);
  return keys;
}

std::vector<std::string> Model::sources() const {
  std::vector<std::string> labels;
  for (const auto& setting : settings) {
    for (const auto& option : setting.options) {
      const auto is_same = [&](const std::string& label) { return fold(label) == fold(option.label); };
      if (setting.role == Role::Source && std::ranges::none_of(labels, is_same))
        labels.push_back(option.label);
    }
  }
  return labels;
}

bool Model::has_name(std::string_view text) const {
  return fold(text) == fold(name) || fold(text) == fold("Dell " + name);
}

bool Model::may_answer(std::string_view text) const {
  const auto is_text = [&](const std::string& other) { return fold(other) == fold(text); };
  return has_name(text) || std::ranges::any_of(answers_to, is_text);
}

Value example_value(const Model& model, const Setting& setting) {
  if (!setting.has_state()) return {};
  if (setting.encoding == Encoding::Text)
    return setting.example.empty() ? "Dell " + model.name : setting.example;
  if (setting.option(setting.example)) return setting.example;
  if (!setting.options.empty()) return setting.option("OFF") ? "OFF" : setting.options.front().label;
  if (const auto number = parse_decimal(setting.example)) return static_cast<std::int64_t>(*number);
  const auto [min, max, step] = setting.range.value_or(Range());
  return min + (max - min) / step / 2 * step;
}

}  // namespace dell2mqtt::catalog
