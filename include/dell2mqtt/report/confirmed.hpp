#pragma once

#include <map>
#include <set>

#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::report {

/// The settings of a model that reports from real units have confirmed.
struct Confirmed {
  std::map<std::string, Verdict> settings;  ///< Read, or Written.
  std::set<std::string> credits;
};

/// A simulator's report doesn't count, and nor does one from a unit that says it is another model.
Confirmed confirmed_by(const std::vector<Report>& reports, const catalog::Model& model);

}  // namespace dell2mqtt::report
