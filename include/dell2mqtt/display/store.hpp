#pragma once

#include <vector>

#include "dell2mqtt/catalog/unit.hpp"
#include "dell2mqtt/display/listener.hpp"

namespace dell2mqtt::display {

/// The last known value of each setting. It publishes what changes.
class Store {
 public:
  Store(catalog::Unit unit, Listener& listener);

  const catalog::Unit& unit() const { return unit_; }
  const catalog::Value& get(const catalog::Setting& setting) const { return entries_[setting.index].value; }
  catalog::Value shown(const catalog::Setting& setting) const { return unit_.shown(setting, get(setting)); }

  /// Whether that was a change.
  bool set(const catalog::Setting& setting, const catalog::Value& value);
  /// Whether there is a signal on the source, for a model that says.
  const catalog::Value& signal() const { return signal_; }
  void set_signal(const catalog::Value& value);
  /// Switches off all that ends with the picture.
  void end_picture();
  void set_readable(const catalog::Setting& setting, bool is_readable);
  void set_mask(std::uint8_t code, std::uint32_t mask);
  /// A value from before a restart. It counts only where nothing has been set since.
  void restore(const catalog::Setting& setting, const catalog::Value& value);
  /// Makes a value unknown, unless it is a restored one.
  void forget(const catalog::Setting& setting);

  /// Counts the values published so far.
  std::uint64_t revision() const { return revision_; }
  /// Publishes a value that hasn't changed, unless it has been published since `revision`.
  void confirm(const catalog::Setting& setting, std::uint64_t revision);

  void touch_state() { state_changed_ = true; }
  bool state_changed() const { return state_changed_; }
  /// Publishes the whole state if it has changed. Calling this less often gathers changes into one message.
  void flush();

 private:
  struct Entry {
    catalog::Value value;
    std::uint64_t revision = 0;  ///< At which it was last published.
    bool was_set = false;
  };

  void publish(const catalog::Setting& setting);

  catalog::Unit unit_;
  Listener& listener_;
  std::vector<Entry> entries_;
  catalog::Value signal_;
  std::uint64_t revision_ = 0;
  bool state_changed_ = false;
};

}  // namespace dell2mqtt::display
