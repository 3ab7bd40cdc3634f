#pragma once

#include "dell2mqtt/verify/write_check.hpp"

namespace dell2mqtt::verify {

/// Switches the display, and times each phase.
class PowerCheck {
 public:
  PowerCheck(Driver& driver, const Progress& progress);
  ~PowerCheck();
  PowerCheck(const PowerCheck&) = delete;
  PowerCheck& operator=(const PowerCheck&) = delete;

  /// For a display that is off at the start, and is left so.
  display::Task<> switch_on();
  display::Task<> switch_back_off();
  /// For one that is on.
  display::Task<> switch_off_and_on();

  /// Adds the times, the verdict, and the power if it isn't as it was.
  void add_to(report::Report& report) const;

 private:
  /// Says whether it got there.
  display::Task<bool> switch_to(bool on);
  /// By the last read of the status.
  std::string phase() const;
  bool is_silent() const { return phase() == report::kSilent; }

  Driver& driver_;
  const Progress& progress_;
  bool silent_standby_;                     ///< As it is configured.
  catalog::Value before_;                   ///< Known while the power may not be as it was.
  std::optional<display::Result> outcome_;  ///< The first failure, or else the last success.
  std::vector<report::PowerChange> changes_;
};

}  // namespace dell2mqtt::verify
