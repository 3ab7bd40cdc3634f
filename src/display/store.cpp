#include "dell2mqtt/display/store.hpp"

#include <utility>

namespace dell2mqtt::display {

using catalog::Setting;
using catalog::Value;

Store::Store(catalog::Unit unit, Listener& listener)
    : unit_(std::move(unit)), listener_(listener), entries_(unit_.model->settings.size()) {}

bool Store::set(const Setting& setting, const Value& value) {
  // A unit that is using an option has it, whatever its mask says.
  const auto* option = setting.mask ? setting.option(catalog::to_text(value)) : nullptr;
  if (option && !unit_.has(setting, *option)) {
    set_mask(*setting.mask, unit_.masks[*setting.mask] | option->values.front());
  }
  auto& entry = entries_[setting.index];
  entry.was_set = true;
  if (entry.value == value) return false;
  entry.value = value;
  publish(setting);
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
}

void Store::forget(const Setting& setting) {
  if (entries_[setting.index].was_set) set(setting, {});
}

void Store::flush() {
  if (std::exchange(state_changed_, false)) listener_.publish_state();
}

}  // namespace dell2mqtt::display
