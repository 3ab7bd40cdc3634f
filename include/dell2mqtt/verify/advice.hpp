#pragma once

#include "dell2mqtt/report/report.hpp"
#include "dell2mqtt/verify/recorder.hpp"

namespace dell2mqtt::verify {

/// What to change in the configuration and the model file for this unit. `silent_standby` is as it is set
/// now.
report::Advice advise(const catalog::Model& model, const report::Report& report, const Recorder& recorder,
                      bool silent_standby);

}  // namespace dell2mqtt::verify
