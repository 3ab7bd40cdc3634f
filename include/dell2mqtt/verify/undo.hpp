#pragma once

#include <map>

#include "dell2mqtt/verify/power_check.hpp"

namespace dell2mqtt::verify {

/// The one list of what isn't as it was. A setting goes on it before it is changed, and comes off only when
/// the display has shown its old value. What is left at the end is in the report.
class Undo {
 public:
  Undo(Driver& driver, PowerCheck& power, const Progress& progress)
      : driver_(driver), power_(power), progress_(progress) {}

  /// How a setting was, which is compared at the end even if only others were changed.
  void remember(const catalog::Setting& setting, const catalog::Value& before);
  /// It is about to be changed.
  void add(const catalog::Setting& setting, const catalog::Value& before);
  /// Nothing was sent after all.
  void remove(const catalog::Setting& setting) { entries_.erase(setting.index); }

  /// For one that has just been changed. With `unless_set`, it writes only if a reading differs.
  display::Task<display::Result> put_back(const catalog::Setting& setting, bool unless_set);
  /// Reads all that is remembered, and mends what it may.
  display::Task<> put_settings_back();
  /// Power comes first if it was on, and last if it was off.
  display::Task<> put_all_back();

  std::vector<report::Difference> differences() const;

 private:
  struct Entry {
    catalog::Value before;
    catalog::Value now{};  ///< Unknown unless it has been read since.
    bool is_ours = false;  ///< If not, it has changed along with another.
  };

  display::Task<> put_power_back();
  display::Task<> await_return(std::function<bool()> is_back);
  display::Task<> compare_all();
  std::vector<const catalog::Setting*> choose(bool is_first_round) const;

  Driver& driver_;
  PowerCheck& power_;
  const Progress& progress_;
  // Both by a setting's index.
  std::map<std::size_t, catalog::Value> remembered_;
  std::map<std::size_t, Entry> entries_;
  bool may_have_side_effects_ = false;
};

}  // namespace dell2mqtt::verify
