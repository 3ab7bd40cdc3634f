#include "dell2mqtt/report/confirmed.hpp"

namespace dell2mqtt::report {

Confirmed confirmed_by(const std::vector<Report>& reports, const catalog::Model& model) {
  Confirmed confirmed;
  for (const auto& report : reports) {
    if (report.model != model.id || report.simulated || !report.other_model.empty()) continue;
    if (!report.credit.empty()) confirmed.credits.insert(report.credit);
    for (const auto& finding : report.settings) {
      if (!works(finding.verdict) || !model.find(finding.key)) continue;
      auto& best = confirmed.settings.emplace(finding.key, finding.verdict).first->second;
      if (finding.verdict == Verdict::Written) best = finding.verdict;
    }
  }
  return confirmed;
}

}  // namespace dell2mqtt::report
