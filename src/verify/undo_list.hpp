#pragma once

#include <map>

#include "verify/power_check.hpp"

namespace dell2mqtt::verify {

/// The settings that differ from their values before the run. A setting goes on it before it is changed, and
/// comes off only when the display has shown its old value. What is left at the end is in the report.
class UndoList {
 public:
  UndoList(DisplayClient& client, PowerCheck& power, const Progress& progress)
      : client_(client), power_(power), progress_(progress) {}

  /// Notes a setting's first value. It is compared at the end, since changing one setting may move another.
  void remember(const catalog::Setting& setting, const catalog::Value& before);
  /// Call it before changing a setting.
  void add(const catalog::Setting& setting, const catalog::Value& before);
  /// Call it if nothing was sent after all.
  void remove(const catalog::Setting& setting) { entries_.erase(setting.index); }

  /// Puts back a setting that has just been changed. With `unless_set`, it writes only if a reading differs.
  display::Task<display::Result> put_back(const catalog::Setting& setting, bool unless_set);
  /// Reads all remembered settings, and puts back those that differ, where that is safe.
  display::Task<> put_settings_back();
  /// Power comes first if it was on, and last if it was off.
  display::Task<> put_all_back();

  std::vector<report::Difference> differences() const;

 private:
  struct Entry {
    catalog::Value before;
    catalog::Value now{};  ///< Unknown unless it has been read since.
    bool is_ours = false;  ///< False if it changed as a side effect of another setting.
  };

  display::Task<> put_power_back();
  display::Task<> await_return(std::function<bool()> is_back);
  display::Task<> compare_all();
  std::vector<const catalog::Setting*> next_to_put_back(bool is_first_round) const;

  DisplayClient& client_;
  PowerCheck& power_;
  const Progress& progress_;
  // Both by a setting's index.
  std::map<std::size_t, catalog::Value> remembered_;
  std::map<std::size_t, Entry> entries_;
  bool may_have_side_effects_ = false;
};

}  // namespace dell2mqtt::verify
