#include "dell2mqtt/display/store.hpp"

#include <utility>

namespace dell2mqtt::display {

using catalog::Setting;
using catalog::Value;

Store::Store(catalog::Unit unit, Listener& listener)
    : unit_(std::move(unit)), listener_(listener), entries_(unit_.model->settings.size()) {}

const Value* Store::Contents::find(std::string_view key) const {
  const auto found = entries.find(key);
  return found == entries.end() ? nullptr : &found->second.value;
}

Store::Contents Store::contents() const {
  Contents contents{unit_.model->id, {}, unit_.masks, signal_};
  for (const auto& setting : unit_.model->settings) {
    const auto& entry = entries_[setting.index];
    contents.entries[setting.key] = {entry.value, entry.was_set, !unit_.unreadable.contains(&setting)};
  }
  return contents;
}

void Store::take(const Contents& contents) {
  const bool has_same_codes = contents.model == unit_.model->id;
  if (has_same_codes) unit_.masks = contents.masks;
  for (const auto& setting : unit_.model->settings) {
    const auto found = contents.entries.find(setting.key);
    if (found == contents.entries.end() || !setting.has_state()) continue;
    const auto& [value, was_set, is_readable] = found->second;
    entries_[setting.index] = {setting.can_have(value) ? value : Value(), 0, was_set};
    note_hidden_source(setting);
    if (has_same_codes && setting.read && !is_readable) unit_.unreadable.insert(&setting);
    if (setting.no_signal) signal_ = contents.signal;
  }
}

void Store::apply_choices(const catalog::Unit& unit) {
  unit_.allow = unit.allow;
  unit_.source_names = unit.source_names;
  unit_.hidden_sources = unit.hidden_sources;
  unit_.scenes = unit.scenes;
  for (const auto& setting : unit_.model->settings) note_hidden_source(setting);
}

bool Store::note_hidden_source(const Setting& setting) {
  if (!unit_.hides(setting, get(setting))) return unit_.hidden_in_use.erase(&setting) > 0;
  unit_.hidden_in_use[&setting] = catalog::to_text(get(setting));
  return true;
}

bool Store::set(const Setting& setting, const Value& value) {
  // A unit that is using an option has it, whatever its mask says.
  const auto* option = setting.mask ? setting.option(catalog::to_text(value)) : nullptr;
  if (option && !unit_.has(setting, *option)) {
    set_mask(*setting.mask, unit_.masks[*setting.mask] | option->values.front());
  }
  auto& entry = entries_[setting.index];
  const bool was_seen = std::exchange(entry.was_set, true) && catalog::is_known(entry.value);
  unconfirmed_.erase(&setting);
  if (entry.value == value) return false;
  entry.value = value;
  if (note_hidden_source(setting)) listener_.options_changed();
  publish(setting);
  if (was_seen && catalog::is_known(value)) listener_.value_changed(setting);
  return true;
}

void Store::confirm(const Setting& setting, std::uint64_t revision) {
  if (entries_[setting.index].revision <= revision) publish(setting);
}

void Store::publish(const Setting& setting) {
  entries_[setting.index].revision = ++revision_;
  state_changed_ = true;
  listener_.publish_value(setting);
}

void Store::set_signal(const Value& value) {
  if (std::exchange(signal_, value) != value) listener_.publish_signal();
}

void Store::end_picture() {
  set_signal({});
  for (const auto& setting : unit_.model->settings) {
    if (setting.ends_with_picture) set(setting, catalog::on_off(false));
  }
}

void Store::set_readable(const Setting& setting, bool is_readable) {
  if (unit_.can_read(setting) == is_readable) return;
  if (is_readable) {
    unit_.unreadable.erase(&setting);
  } else {
    unit_.unreadable.insert(&setting);
    if (setting.no_signal) set_signal({});
  }
  listener_.options_changed();
}

void Store::set_mask(std::uint8_t code, std::uint32_t mask) {
  if (std::exchange(unit_.masks[code], mask) != mask) listener_.options_changed();
}

void Store::restore(const Setting& setting, const Value& value) {
  if (auto& entry = entries_[setting.index]; !entry.was_set) entry.value = value;
  note_hidden_source(setting);
}

void Store::forget(const Setting& setting) {
  if (entries_[setting.index].was_set) set(setting, {});
}

void Store::forget_all() {
  for (const auto& setting : unit_.model->settings) set(setting, {});
  set_signal({});
}

void Store::forget_unconfirmed(Which which) {
  for (auto next = unconfirmed_.begin(); next != unconfirmed_.end();) {
    const auto& setting = **next++;
    if (which == Which::All || !unit_.can_read(setting)) set(setting, {});
  }
}

void Store::flush() {
  if (std::exchange(state_changed_, false)) listener_.publish_state();
}

}  // namespace dell2mqtt::display
