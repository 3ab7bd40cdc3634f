#include "dell2mqtt/simulator/console.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/catalog/input.hpp"

namespace dell2mqtt::simulator {
namespace {

using catalog::Setting;
using catalog::Value;

std::string_view take_word(std::string_view& line) {
  line = trim(line);
  const auto word = line.substr(0, line.find(' '));
  line = trim(line.substr(word.size()));
  return word;
}

const Setting& setting_named(const catalog::Model& model, std::string_view key) {
  const auto* setting = model.find(key);
  if (setting) return *setting;
  throw UsageError(
      fmt::format(R"(unknown setting "{}"; did you mean "{}"?)", printable(key), nearest(key, model.keys())));
}

Value value_for(const catalog::Model& model, const Setting& setting, std::string_view text) {
  if (setting.encoding == catalog::Encoding::Text && !text.empty()) return printable(text);
  const auto number = parse_decimal(text);
  const bool any_number = setting.kind == catalog::Kind::Sensor && !setting.range && setting.options.empty();
  if (any_number && number && *number >= 0 && *number <= 0xFFFF) return static_cast<std::int64_t>(*number);

  const auto input = catalog::parse_input({&model}, setting, text);
  if (const auto* invalid = std::get_if<catalog::Invalid>(&input)) throw UsageError(invalid->message);
  if (!setting.has_state() || !std::holds_alternative<Value>(input)) {
    throw UsageError("set takes a plain value");
  }
  return std::get<Value>(input);
}

std::string state_of(const Device& device) {
  auto state = Json::object();
  for (const auto& setting : device.model().settings) {
    if (setting.has_state()) state[setting.key] = catalog::to_json(device.value(setting));
  }
  return dump(state);
}

void set_options(Device& device, std::string_view line) {
  const auto& setting = setting_named(device.model(), take_word(line));
  if (!setting.mask) throw UsageError(setting.key + " has no mask");
  std::uint32_t mask = 0;
  for (const auto& label : split(line, ',')) {
    mask |= setting.option(catalog::to_text(value_for(device.model(), setting, label)))->values.front();
  }
  device.set_mask(*setting.mask, mask);
}

std::string obey(Station& station, std::string_view line) {
  auto& device = station.display().device();
  const auto& model = device.model();
  const auto verb = take_word(line);
  if (station.display().is_replay() && (verb == "get" || verb == "set" || verb == "options")) {
    throw UsageError("a replay has no values of its own, only the report's replies");
  }
  if (verb == "get") {
    return " " +
           (line.empty() ? state_of(device) : catalog::to_text(device.value(setting_named(model, line))));
  }
  if (verb == "breaches") return fmt::format(" {}", station.display().breaches());
  if (verb == "set") {
    const auto& setting = setting_named(model, take_word(line));
    device.set(setting, value_for(model, setting, line), Clock::now());
  } else if (verb == "options") {
    set_options(device, line);
  } else if (verb == "fault") {
    set_fault(station.display(), line);
  } else if (verb == "unplug") {
    station.unplug();
  } else if (verb == "plug") {
    station.plug();
  } else {
    throw UsageError("the commands are get, set, options, fault, breaches, unplug and plug");
  }
  station.update();
  return {};
}

}  // namespace

void set_fault(PacedDisplay& display, std::string_view text) {
  auto faults = display.faults();
  faults.set(text);
  for (const auto* keys : {&faults.refused, &faults.unanswered, &faults.garbage, &faults.unreadable,
                           &faults.slow, &faults.hanging}) {
    for (const auto& key : *keys) setting_named(display.device().model(), key);
  }
  display.faults() = faults;
}

std::string obey(const Stations& stations, std::string_view line) {
  try {
    std::span chosen(stations);
    if (trim(line).starts_with('@')) {
      const auto number = parse_decimal(take_word(line).substr(1)).value_or(0);
      if (number < 1 || number > static_cast<double>(stations.size())) {
        throw UsageError("there is no such display");
      }
      chosen = chosen.subspan(static_cast<std::size_t>(number) - 1, 1);
    }
    std::string answer = "ok";
    for (const auto& station : chosen) answer += obey(*station, line);
    return answer;
  } catch (const std::runtime_error& error) {
    return fmt::format("error {}", error.what());
  }
}

}  // namespace dell2mqtt::simulator
