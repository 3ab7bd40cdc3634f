#include "dell2mqtt/verify/write_check.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/verify/verdicts.hpp"

namespace dell2mqtt::verify {
namespace {

using catalog::Role;
using catalog::Setting;
using catalog::Value;
using display::Task;

constexpr int kMostRounds = 3;
/// How long a display that has gone has to come back, in each round.
constexpr Duration kReturnTime = 6s;

/// A number goes down if it can, so that nothing gets louder. Unknown if there is no other value.
Value neighbour_of(const catalog::Unit& unit, const Setting& setting, const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) {
    const auto [min, max, step] = *setting.range;
    return *number == min ? min + step : min + (*number - min - 1) / step * step;
  }
  const auto* present = setting.option(catalog::to_text(value));
  const auto count = setting.options.size();
  for (std::size_t ahead = 1; present && ahead < count; ++ahead) {
    const auto& option =
        setting.options[(static_cast<std::size_t>(present - setting.options.data()) + ahead) % count];
    if (unit.has(setting, option) && setting.can_set(option.label)) return option.label;
  }
  return {};
}

}  // namespace

Task<> WriteCheck::move(const Setting& setting) {
  const auto present = co_await driver_.read(setting);
  const auto target = neighbour_of(driver_.display().store().unit(), setting, present);
  if (!catalog::is_known(target) || !setting.can_set(before(setting)) || driver_.is_disturbed()) co_return;

  progress_(fmt::format("Moving {} from {} to {}, and back", setting.key, catalog::to_text(present),
                        catalog::to_text(target)));
  has_written_ = true;
  differing_[setting.index] = {};
  const auto result = co_await driver_.write(setting, target);
  judge_write(report_.settings[setting.index], result);
  co_await put_back(setting);
}

Task<> WriteCheck::put_back(const Setting& setting) {
  if (driver_.is_set_by_others(setting)) {
    differing_.erase(setting.index);
    co_return;
  }
  const auto result = co_await driver_.write(setting, before(setting), true);
  if (result.superseded || (!result.failure && driver_.display().is_on())) {
    differing_.erase(setting.index);
  } else if (report_.settings[setting.index].verdict == report::Verdict::Written) {
    judge_write(report_.settings[setting.index], result);
  }
}

Task<> WriteCheck::compare_all() {
  for (const auto until = driver_.now() + kReturnTime;
       !differing_.empty() && !driver_.display().is_on() && driver_.now() < until;) {
    co_await driver_.next_tick();
  }
  for (const auto& setting : driver_.model().settings) {
    if (!setting.writable() || setting.role == Role::Power || !catalog::is_known(before(setting))) continue;
    const auto value = co_await driver_.read(setting);
    // Another client's command may have changed anything.
    const bool is_ours = !driver_.is_disturbed() || differing_.contains(setting.index);
    if (value == before(setting)) {
      differing_.erase(setting.index);
    } else if (catalog::is_known(value) && is_ours) {
      differing_[setting.index] = value;
    }
  }
}

Task<> WriteCheck::put_all_back() {
  if (!has_written_) co_return;
  progress_("Checking that all is as it was");
  for (int round = 0;; ++round) {
    co_await compare_all();
    std::vector<const Setting*> settings;
    for (const auto& [index, value] : differing_) {
      const auto& setting = driver_.model().settings[index];
      // A change of the picture may choose the custom preset. The old preset may bring back all else by
      // itself.
      if (setting.role == Role::Preset && round == 0) {
        settings = {&setting};
        break;
      }
      if (setting.is_harmless() || setting.role == Role::Preset) settings.push_back(&setting);
    }
    if (settings.empty() || round == kMostRounds) co_return;
    for (const auto* setting : settings) {
      progress_(fmt::format("Putting {} back to {}", setting->key, catalog::to_text(before(*setting))));
      co_await put_back(*setting);
    }
  }
}

std::vector<report::Difference> WriteCheck::differences() const {
  std::vector<report::Difference> differences;
  differences.reserve(differing_.size());
  for (const auto& [index, value] : differing_) {
    differences.push_back({report_.settings[index].key, report_.settings[index].value, value});
  }
  return differences;
}

}  // namespace dell2mqtt::verify
