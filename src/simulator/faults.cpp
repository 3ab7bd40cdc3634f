#include "dell2mqtt/simulator/faults.hpp"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::simulator {
namespace {

constexpr std::array kRates{"deaf",    "lost",  "late",     "split", "damaged",
                            "doubled", "noise", "trailing", "stale", "ignored"};

const std::map<std::string, bool Faults::*> kSwitches{
    {"silent", &Faults::silent},
    {"silent_standby", &Faults::silent_standby},
    {"silent_warm_up", &Faults::silent_warm_up},
    {"endless_warm_up", &Faults::endless_warm_up},
    {"early_firmware", &Faults::early_firmware},
    {"no_acks", &Faults::no_acks},
    {"second_power_off", &Faults::second_power_off},
    {"second_crc", &Faults::second_crc},
    {"reversed_steps", &Faults::reversed_steps},
    {"no_signal", &Faults::no_signal},
    {"presets_reset", &Faults::presets_reset},
    {"nameless_standby", &Faults::nameless_standby},
    {"echo", &Faults::echo},
};
const std::map<std::string, Duration Faults::*> kTimes{{"late_by", &Faults::late_by},
                                                       {"stale_for", &Faults::stale_for},
                                                       {"deaf_for", &Faults::deaf_for},
                                                       {"zero_hours_for", &Faults::zero_hours_for}};
const std::map<std::string, std::set<std::string> Faults::*> kKeys{
    {"refuse", &Faults::refused},  {"unanswered", &Faults::unanswered},
    {"garbage", &Faults::garbage}, {"unreadable", &Faults::unreadable},
    {"slow", &Faults::slow},       {"hang", &Faults::hanging}};

template <class T>
T require(std::optional<T> value, std::string_view name, std::string_view takes) {
  if (!value) throw UsageError(fmt::format("the fault {} takes {}", name, takes));
  return *value;
}

std::optional<double> parse_rate(std::string_view text) {
  if (const auto on = parse_bool(text)) return *on ? 1 : 0;
  const auto rate = parse_decimal(text);
  return rate && *rate >= 0 && *rate <= 1 ? rate : std::nullopt;
}

}  // namespace

std::vector<std::string> Faults::names() {
  std::vector<std::string> names(kRates.begin(), kRates.end());
  for (const auto& entry : kSwitches) names.push_back(entry.first);
  for (const auto& entry : kTimes) names.push_back(entry.first);
  for (const auto& entry : kKeys) names.push_back(entry.first);
  names.insert(names.end(), {"standby_name", "none"});
  return names;
}

void Faults::set(std::string_view text) {
  const std::string name(trim(text.substr(0, text.find('='))));
  const auto value = text.find('=') == std::string_view::npos ? "on" : trim(text.substr(text.find('=') + 1));
  const auto kind = static_cast<std::size_t>(std::ranges::find(kRates, name) - kRates.begin());

  if (name == "none") {
    *this = Faults(static_cast<unsigned>(random_()));
  } else if (name == "standby_name") {
    if (value == "on") throw UsageError("the fault standby_name takes a name, as in standby_name=Dell");
    standby_name = value == "off" ? "" : printable(value);
  } else if (kind < kKinds && value == "once") {
    ++once_[kind];
  } else if (kind < kKinds) {
    rates_[kind] = require(parse_rate(value), name, "a share from 0 to 1, once, on or off");
  } else if (kSwitches.contains(name)) {
    this->*kSwitches.at(name) = require(parse_bool(value), name, "on or off");
  } else if (kTimes.contains(name)) {
    this->*kTimes.at(name) = require(parse_duration(value), name, "a time");
  } else if (kKeys.contains(name) && value == "off") {
    (this->*kKeys.at(name)).clear();
  } else if (kKeys.contains(name)) {
    if (value == "on") throw UsageError(fmt::format("the fault {0} takes a key, as in {0}=tint", name));
    (this->*kKeys.at(name)).emplace(value);
  } else {
    throw UsageError(
        fmt::format(R"(unknown fault "{}"; did you mean "{}"?)", printable(name), nearest(name, names())));
  }
}

bool Faults::strikes(Fault fault) {
  const auto kind = static_cast<std::size_t>(fault);
  if (once_[kind] > 0) {
    --once_[kind];
    return true;
  }
  return rates_[kind] > 0 && std::bernoulli_distribution(rates_[kind])(random_);
}

}  // namespace dell2mqtt::simulator
