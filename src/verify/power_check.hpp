#pragma once

#include "dell2mqtt/verify/verifier.hpp"
#include "verify/display_client.hpp"

namespace dell2mqtt::verify {

/// Switches the display, and times each phase.
class PowerCheck {
 public:
  PowerCheck(DisplayClient& client, const Progress& progress) : client_(client), progress_(progress) {}

  /// Returns whether the display reached that state.
  display::Task<bool> switch_to(bool on);
  /// Whether the last read of the status went unanswered.
  bool is_silent() const { return phase() == report::kSilent; }

  /// Adds the times and the verdict.
  void add_to(report::Report& report) const;

 private:
  std::string phase() const;

  DisplayClient& client_;
  const Progress& progress_;
  /// The results of the last try at switching on (true) and off (false).
  std::map<bool, display::Result> results_;
  std::vector<report::PowerChange> changes_;
};

}  // namespace dell2mqtt::verify
