#pragma once

#include <functional>
#include <map>
#include <set>

#include "dell2mqtt/report/report.hpp"
#include "dell2mqtt/verify/driver.hpp"

namespace dell2mqtt::verify {

using Progress = std::function<void(const std::string&)>;

/// Moves settings, and answers for putting the display back as it was.
class WriteCheck {
 public:
  /// The report's findings say how it was, and get the verdicts.
  WriteCheck(Driver& driver, report::Report& report, const Progress& progress)
      : driver_(driver), report_(report), progress_(progress) {}

  /// To a neighbouring value, and back.
  display::Task<> move(const catalog::Setting& setting);
  /// Reads all that can be set, since one change may have made others, and mends what it may.
  display::Task<> put_all_back();

  /// What isn't known to be as it was, at this moment.
  std::vector<report::Difference> differences() const;

 private:
  const catalog::Value& before(const catalog::Setting& setting) const {
    return report_.settings[setting.index].value;
  }
  display::Task<> put_back(const catalog::Setting& setting);
  display::Task<> compare_all();

  Driver& driver_;
  report::Report& report_;
  const Progress& progress_;
  bool has_written_ = false;
  std::map<std::size_t, catalog::Value>
      differing_;  ///< By a setting's index: its value now, if that is known.
};

}  // namespace dell2mqtt::verify
