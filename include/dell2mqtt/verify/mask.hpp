#pragma once

#include "dell2mqtt/report/report.hpp"
#include "dell2mqtt/verify/recorder.hpp"

namespace dell2mqtt::verify {

/// Makes a report fit to be posted: gives it the exchanges, and puts "*" in place of all that could tell
/// whose display it is. That is each secret, each text but the model's name and the firmware, and any text on
/// the wire that is no reply, such as a serial server's greeting or a serial number that came late.
void add_masked(report::Report& report, const catalog::Model& model, const std::vector<Record>& records,
                Time start);

}  // namespace dell2mqtt::verify
