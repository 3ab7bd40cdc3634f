#pragma once

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/report/report.hpp"
#include "verify/recorder.hpp"

namespace dell2mqtt::verify {

// Turns replies and results into a report's findings and advice. A report is public, so its notes are the
// fixed texts here. Display's messages may name a host or a path.

/// `reply` is the last one to the setting's read, or null if it wasn't asked.
report::Finding judge_read(const display::Display& display, const catalog::Setting& setting,
                           const protocol::Reply* reply);
/// Updates a setting's finding with the result of a write.
void judge_write(report::Finding& finding, const display::Result& result);

/// Why nothing more can be done with the display. Empty if it is on.
std::string describe_problem(const display::Display& display);

/// Whether the values are those that a simulator starts with, which marks the report as simulated.
bool has_example_values(const catalog::Model& model, const std::vector<report::Finding>& findings);

/// What to change in the configuration and the model file for this unit. `silent_standby` is as it is set
/// now.
report::Advice advise(const catalog::Model& model, const report::Report& report, const Recorder& recorder,
                      bool silent_standby);

}  // namespace dell2mqtt::verify
