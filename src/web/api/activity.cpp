#include "web/api/activity.hpp"

#include <algorithm>
#include <array>
#include <ranges>

#include <nlohmann/json.hpp>

namespace dell2mqtt::web {
namespace {

constexpr auto kDisplayItself = R"({"from":"display"})";
/// This only bounds the memory, against a command with thousands of unknown keys. No model has so many.
constexpr std::size_t kMostValues = 128;

/// Power follows any of its buttons too.
bool is_being_set(const display::Display& display, const catalog::Setting& setting) {
  return std::ranges::any_of(display.store().model().settings, [&](const catalog::Setting& other) {
    const bool is_its =
        &other == &setting || (setting.role == catalog::Role::Power && other.role == setting.role);
    return is_its &&
           display.stage_of(other).value_or(display::CommandStage::Waiting) != display::CommandStage::Waiting;
  });
}

bool changes_others(const display::Change& change) {
  return !change.setting || change.setting->kind == catalog::Kind::Button ||
         change.setting->role != catalog::Role::Plain;
}

constexpr auto kKeyOf = &display::Values::value_type::first;

void set_value(display::Values& values, const std::string& key, catalog::Value value) {
  std::erase_if(values, [&](const auto& entry) { return entry.first == key; });
  values.emplace_back(key, std::move(value));
}

bool names_batch(const std::string& sender) {
  return !sender.empty() && Json::parse(sender).contains("batch");
}

}  // namespace

/// Each switching on or off keeps its own entry, since those are what people look for.
bool Activity::Entry::continues(const Entry& earlier) const {
  if (sender != earlier.sender || group != earlier.group || at > earlier.at + kGestureGap) return false;
  if (has_power || earlier.has_power || values.empty()) return false;
  if (sender == kDisplayItself) return true;
  return values.size() == 1 && std::ranges::equal(values, earlier.values, {}, kKeyOf, kKeyOf);
}

bool Activity::Entry::may_have_changed(const catalog::Setting& setting, Time now) const {
  if (setting.role == catalog::Role::Power || (status != Status::Waiting && now - kEffectTime > ended))
    return false;
  return has_side_effects || std::ranges::count(values, setting.key, kKeyOf) > 0;
}

std::uint64_t Activity::add(Entries& entries, Entry entry) {
  entry.number = ++last_number_;
  entry.is_of_batch = names_batch(entry.sender);
  if (entries.size() == kMostEntries) entries.erase(entries.begin());
  return entries.emplace_back(std::move(entry)).number;
}

void Activity::end_failures(Entries& entries, const std::string& key) {
  for (auto& entry : entries) std::erase(entry.standing, key);
}

std::uint64_t Activity::command_taken(const std::string& id, const display::Command& command,
                                      const catalog::Unit& unit, Time now) {
  auto& entries = entries_[id];
  Entry entry{now, Status::Waiting, command.envelope.sender, command.group,
              display::values_in(command, unit)};
  if (entry.values.size() > kMostValues) entry.values.resize(kMostValues);
  entry.values.shrink_to_fit();
  entry.has_power = std::ranges::any_of(command.changes, &display::Change::is_power);
  entry.has_side_effects = std::ranges::any_of(command.changes, changes_others);
  for (const auto& [key, value] : entry.values) end_failures(entries, key);
  if (!entries.empty() && entry.continues(entries.back()) && !entries.back().failure && !command.rejection) {
    entry.count += entries.back().count;
    entries.pop_back();
  }
  return add(entries, std::move(entry));
}

void Activity::command_ended(const std::string& id, const display::Result& result, Time now) {
  auto& entries = entries_[id];
  const auto entry = std::ranges::find(entries, result.envelope.entry, &Entry::number);
  if (entry == entries.end()) return;
  entry->status = result.superseded ? Status::Superseded : Status::Ok;
  entry->replaced = result.replaced;
  entry->ended = result.ran ? now : Time();
  if (!result.failure) {
    // What a toggle or a step has led to.
    for (const auto& value : result.data) {
      const bool is_news = result.ran && catalog::is_known(value.second) && value.first != "raw" &&
                           std::ranges::count(entry->values, value) == 0 &&
                           std::ranges::count(result.replaced, value.first) == 0;
      if (is_news) set_value(entry->effects, value.first, value.second);
    }
    return;
  }

  entry->status = Status::Error;
  entry->failure = result.failure;
  entry->failures = result.failures;
  for (const auto& [key, reason] : result.failures) entry->standing.push_back(key);
  if (result.failures.empty()) {
    for (const auto& [key, value] : entry->values) entry->standing.push_back(key);
  }
  // A failure is never hidden in a later success, but a run of failures is one entry too.
  if (entry == entries.begin() || !(entry - 1)->failure || !entry->continues(*(entry - 1))) return;
  entry->count += (entry - 1)->count;
  entries.erase(entry - 1);
}

void Activity::value_changed(const std::string& id, const display::Display& display,
                             const catalog::Setting& setting, Time now) {
  if (!setting.writable() || display.is_reserved() || is_being_set(display, setting)) return;
  auto& entries = entries_[id];
  end_failures(entries, setting.key);
  const auto value = display.store().shown(setting);
  const auto newest_first = std::views::reverse(entries);
  const auto cause = std::ranges::find_if(newest_first, [&](const Entry& entry) {
    return entry.sender != kDisplayItself && entry.may_have_changed(setting, now);
  });
  if (cause != newest_first.end()) {
    set_value(cause->effects, setting.key, value);
    return;
  }

  Entry entry{now, Status::Ok, kDisplayItself, {}, {{setting.key, value}}};
  entry.has_power = setting.role == catalog::Role::Power;
  if (!entries.empty() && entry.continues(entries.back())) {
    entry.values = std::move(entries.back().values);
    set_value(entry.values, setting.key, value);
    entries.pop_back();
  }
  add(entries, std::move(entry));
}

std::uint64_t Activity::note(const std::string& id, std::string sender, Status status, Time now) {
  return add(entries_[id], {now, status, std::move(sender)});
}

void Activity::review(const std::string& id, const display::Display& display) {
  const auto found = entries_.find(id);
  if (found == entries_.end()) return;
  for (auto& entry : found->second) {
    if (!entry.failure) continue;
    const auto code = entry.failure->code;
    if ((code == display::Code::Offline && display.is_online()) ||
        (code == display::Code::NotOn && display.is_on()))
      entry.standing.clear();
  }
}

void Activity::forget_unless(const std::function<bool(const std::string& id)>& exists) {
  std::erase_if(entries_, [&](const auto& entry) { return !exists(entry.first); });
}

Json Activity::Entry::to_json(Time now) const {
  constexpr std::array kStatuses{"waiting", "ok", "superseded", "error", "skipped"};
  Json json{{"number", number}, {"age_ms", (now - at) / 1ms}, {"from", "mqtt"}};
  if (!sender.empty()) json.update(Json::parse(sender));
  if (!group.empty()) json["group"] = group;
  json["values"] = display::to_object(values);
  if (!effects.empty()) json["afterwards"] = display::to_object(effects);
  if (count > 1) json["count"] = count;
  json["status"] = kStatuses.at(static_cast<std::size_t>(status));
  if (!replaced.empty()) json["replaced"] = replaced;
  if (!failure) return json;
  json["code"] = to_string(failure->code);
  json["error"] = failure->message;
  json["failures"] = display::to_object(failures);
  json["standing"] = standing;
  return json;
}

const Activity::Entries& Activity::entries_of(const std::string& id) const {
  static const Entries none;
  const auto found = entries_.find(id);
  return found == entries_.end() ? none : found->second;
}

Json Activity::all(const std::string& id, Time now) const {
  auto list = Json::array();
  for (const auto& entry : std::views::reverse(entries_of(id))) list.push_back(entry.to_json(now));
  return list;
}

Json Activity::outcomes(const std::string& id, Time now) const {
  auto list = Json::array();
  const auto& entries = entries_of(id);
  bool has_batch = false;
  for (auto entry = entries.rbegin(); entry != entries.rend() && now < entry->at + kNewsTime; ++entry) {
    const bool is_last_of_batch = entry->is_of_batch && !std::exchange(has_batch, true);
    if (is_last_of_batch || entry->status == Status::Waiting || !entry->standing.empty())
      list.push_back(entry->to_json(now));
  }
  return list;
}

}  // namespace dell2mqtt::web
