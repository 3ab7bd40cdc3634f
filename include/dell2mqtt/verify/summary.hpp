#pragma once

#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::verify {

/// A report for a person: what works, what doesn't, and what to change.
std::string summarize(const report::Report& report, const catalog::Model& model);

}  // namespace dell2mqtt::verify
