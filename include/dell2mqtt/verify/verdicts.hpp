#pragma once

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::verify {

// A report is public, so its words are all from here. The display's own messages may name a host or a path.

/// `reply` is the last one to the setting's read, or null if it wasn't asked.
report::Finding judge_read(const display::Display& display, const catalog::Setting& setting,
                           const protocol::Reply* reply);
/// Changes the finding of the read to that of a write.
void judge_write(report::Finding& finding, const display::Result& result);

/// Why nothing more can be done with the display. Empty if it is on.
std::string describe_obstacle(const display::Display& display);

/// Whether the values are those that a simulator starts with, as no real unit's all are.
bool has_example_values(const catalog::Model& model, const std::vector<report::Finding>& findings);

}  // namespace dell2mqtt::verify
