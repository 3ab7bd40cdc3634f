#include "verify/undo_list.hpp"

#include <utility>

#include <fmt/core.h>

namespace dell2mqtt::verify {
namespace {

constexpr int kMostRounds = 3;
/// How long a display that has gone has to come back, in each round.
constexpr Duration kReturnTime = 6s;

}  // namespace

using catalog::Role;
using catalog::Setting;
using catalog::Value;
using display::Task;

void UndoList::remember(const Setting& setting, const Value& before) {
  if (setting.writable() && setting.role != Role::Power && catalog::is_known(before))
    remembered_[setting.index] = before;
}

void UndoList::add(const Setting& setting, const Value& before) {
  entries_[setting.index] = {before, {}, true};
  may_have_side_effects_ = may_have_side_effects_ || !remembered_.empty();
}

Task<display::Result> UndoList::put_back(const Setting& setting, bool unless_set) {
  auto result = co_await client_.write(setting, entries_.at(setting.index).before, unless_set);
  // In standby a command is ok if it asks for the last known value.
  if (!result.failure && client_.display().is_on()) entries_.erase(setting.index);
  co_return result;
}

Task<> UndoList::put_all_back() {
  const auto power = entries_.find(client_.model().power().index);
  const bool was_on = power != entries_.end() && power->second.before == catalog::on_off(true);
  const bool was_off = power != entries_.end() && !was_on;
  if (was_on) co_await put_power_back();
  co_await put_settings_back();
  if (was_off) co_await put_power_back();
}

Task<> UndoList::put_power_back() {
  const auto& display = client_.display();
  const auto& setting = client_.model().power();
  auto& entry = entries_.at(setting.index);
  const bool on = entry.before == catalog::on_off(true);
  const std::function<bool()> can_switch = [&] {
    return display.is_online() || (on && display.offline_reason().is_silence());
  };
  for (int round = 0; round < kMostRounds; ++round) {
    // Don't switch the lamp if a waiting command would switch it straight back.
    if (client_.display().reservation()->next_switches(!on)) {
      std::erase_if(entries_, [&](const auto& each) {
        return each.first == setting.index || (on && client_.model().settings[each.first].ends_with_picture);
      });
      co_return;
    }
    co_await await_return(can_switch);
    if (!can_switch()) continue;
    const bool has_arrived = co_await power_.switch_to(on);
    if (has_arrived) {
      entries_.erase(setting.index);
      co_return;
    }
    // One that is silent while it cools seems to be in standby by then, and misses the first Power On.
    if (display.is_online() && !power_.is_silent()) break;
  }
  const auto& now = display.store().get(setting);
  if (display.is_online() && now != entry.before) entry.now = now;
}

Task<> UndoList::put_settings_back() {
  if (!std::exchange(may_have_side_effects_, false)) co_return;
  progress_("Checking that all is as it was");
  const std::function<bool()> is_on = [this] { return client_.display().is_on(); };
  for (int round = 0;; ++round) {
    co_await await_return(is_on);
    co_await compare_all();
    const auto settings = next_to_put_back(round == 0);
    if (round == kMostRounds || (settings.empty() && is_on())) co_return;
    for (const auto* setting : settings) {
      if (!is_on()) break;
      progress_(fmt::format("Putting {} back to {}", setting->key,
                            catalog::to_text(entries_.at(setting->index).before)));
      co_await put_back(*setting, false);
    }
    // It has been switched off, and that isn't ours to undo.
    if (client_.display().is_online() && !is_on()) co_return;
  }
}

Task<> UndoList::await_return(std::function<bool()> is_back) {
  const auto until = client_.now() + kReturnTime;
  while (!is_back() && client_.display().is_offline() && client_.now() < until) co_await client_.next_tick();
}

Task<> UndoList::compare_all() {
  std::vector<const Setting*> settings;
  settings.reserve(remembered_.size());
  for (const auto& [index, before] : remembered_) settings.push_back(&client_.model().settings[index]);
  const auto values = co_await client_.read(settings);
  for (auto value = values.begin(); const auto& [index, before] : remembered_) {
    if (*value == before) {
      entries_.erase(index);
    } else if (catalog::is_known(*value)) {
      entries_.try_emplace(index, Entry{before}).first->second.now = *value;
    }
    ++value;
  }
}

std::vector<const Setting*> UndoList::next_to_put_back(bool is_first_round) const {
  std::vector<const Setting*> settings;
  for (const auto& [index, entry] : entries_) {
    const auto& setting = client_.model().settings[index];
    // A change of the picture may choose the custom preset. The old preset may bring back all else by itself.
    if (setting.role == Role::Preset && is_first_round) return {&setting};
    const bool is_ours = entry.is_ours && setting.role != Role::Power;
    if (is_ours || setting.is_harmless() || setting.role == Role::Preset) settings.push_back(&setting);
  }
  return settings;
}

std::vector<report::Difference> UndoList::differences() const {
  std::vector<report::Difference> differences;
  differences.reserve(entries_.size());
  for (const auto& [index, entry] : entries_)
    differences.push_back({client_.model().settings[index].key, entry.before, entry.now});
  return differences;
}

}  // namespace dell2mqtt::verify
