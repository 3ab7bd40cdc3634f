#pragma once

#include <map>
#include <set>
#include <vector>

#include "dell2mqtt/catalog/unit.hpp"
#include "dell2mqtt/display/listener.hpp"

namespace dell2mqtt::display {

/// The last known value of each setting. It publishes what changes.
class Store {
 public:
  /// A copy of the store that is indexed by key, so that a store for another model can take it.
  struct Contents {
    struct Entry {
      catalog::Value value;
      bool was_set = false;  ///< If not, it was restored.
      bool is_readable = true;
    };

    std::string model{};
    std::map<std::string, Entry, std::less<>> entries{};
    std::map<std::uint8_t, std::uint32_t> masks{};
    catalog::Value signal{};

    const catalog::Value* find(std::string_view key) const;
  };

  enum class Which { All, Unreadable };

  Store(catalog::Unit unit, Listener& listener);

  Contents contents() const;
  /// For a new store: takes what its model can hold, and publishes nothing.
  void take(const Contents& contents);
  /// Takes the owner's choices, such as `allow` and the sources' names, and publishes nothing.
  void apply_choices(const catalog::Unit& unit);

  const catalog::Unit& unit() const { return unit_; }
  const catalog::Model& model() const { return *unit_.model; }
  const catalog::Value& get(const catalog::Setting& setting) const { return entries_[setting.index].value; }
  catalog::Value shown(const catalog::Setting& setting) const { return unit_.shown(setting, get(setting)); }

  /// Whether that was a change.
  bool set(const catalog::Setting& setting, const catalog::Value& value);
  /// Whether there is a signal on the source, for a model that says.
  const catalog::Value& signal() const { return signal_; }
  void set_signal(const catalog::Value& value);
  /// Clears the signal, and sets to OFF each switch that the display resets in standby.
  void end_picture();
  void set_readable(const catalog::Setting& setting, bool is_readable);
  void set_mask(std::uint8_t code, std::uint32_t mask);
  /// A value from before a restart. It counts only where nothing has been set since.
  void restore(const catalog::Setting& setting, const catalog::Value& value);
  /// A restored value may be out of date, if the broker crashed before it saved a newer one.
  bool is_restored(const catalog::Setting& setting) const { return !entries_[setting.index].was_set; }
  /// Makes a value unknown, unless it is a restored one.
  void forget(const catalog::Setting& setting);
  void forget_all();

  /// The settings that a sent write may have changed. set() takes a setting off this list.
  std::set<const catalog::Setting*>& unconfirmed() { return unconfirmed_; }
  /// Makes the unconfirmed settings unknown, for when no reading will follow.
  void forget_unconfirmed(Which which = Which::All);

  /// Counts the values published so far.
  std::uint64_t revision() const { return revision_; }
  /// Publishes a value that hasn't changed, unless it has been published since `revision`.
  void confirm(const catalog::Setting& setting, std::uint64_t revision);

  void mark_state_changed() { state_changed_ = true; }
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
  /// Keeps the unit's `hidden_in_use` true for this setting. Returns whether it is or was on a hidden source.
  bool note_hidden_source(const catalog::Setting& setting);

  catalog::Unit unit_;
  Listener& listener_;
  std::vector<Entry> entries_;
  std::set<const catalog::Setting*> unconfirmed_;
  catalog::Value signal_;
  std::uint64_t revision_ = 0;
  bool state_changed_ = false;
};

}  // namespace dell2mqtt::display
