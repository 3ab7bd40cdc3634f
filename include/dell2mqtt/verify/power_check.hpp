#pragma once

#include "dell2mqtt/report/report.hpp"
#include "dell2mqtt/verify/driver.hpp"

namespace dell2mqtt::verify {

/// Switches the display, and times each phase.
class PowerCheck {
 public:
  PowerCheck(Driver& driver, const Progress& progress) : driver_(driver), progress_(progress) {}

  /// Says whether it got there.
  display::Task<bool> switch_to(bool on);
  /// By the last read of the status.
  bool is_silent() const { return phase() == report::kSilent; }

  /// Adds the times and the verdict.
  void add_to(report::Report& report) const;

 private:
  std::string phase() const;

  Driver& driver_;
  const Progress& progress_;
  /// Of the last try at switching on, and off.
  std::map<bool, display::Result> results_;
  std::vector<report::PowerChange> changes_;
};

}  // namespace dell2mqtt::verify
