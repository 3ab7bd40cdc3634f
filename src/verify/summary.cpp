#include "dell2mqtt/verify/summary.hpp"

#include <fmt/core.h>

#include "dell2mqtt/base/table.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::verify {
namespace {

using report::Report;
using Lines = std::vector<std::string>;

/// Failures come last, where a terminal shows them without scrolling.
std::string findings(const Report& report) {
  Table table{{"setting", "verdict", "value", "note"}};
  Table failures;
  for (const auto& [key, verdict, value, note] : report.settings) {
    if (verdict == report::Verdict::Skipped) continue;
    (works(verdict) ? table : failures)
        .push_back({key, to_string(verdict), catalog::is_known(value) ? catalog::to_text(value) : "", note});
  }
  const auto working = table.size() - 1;
  table.insert(table.end(), failures.begin(), failures.end());
  return fmt::format(
      "{}\n\nWorking: {}. Not working: {}. Not tried: {}, such as buttons and whatever can't be read.",
      to_columns(table), working, failures.size(), report.settings.size() - working - failures.size());
}

std::string power_changes(const Report& report) {
  Lines lines;
  for (const auto& change : report.power_changes) {
    Lines phases;
    for (const auto& [name, duration] : change.phases)
      phases.push_back(fmt::format("{} {:.1f} s", name, to_seconds(duration)));
    lines.push_back(fmt::format("Switching {} took {:.1f} s ({}), and ended in {}.",
                                change.to_on ? "on" : "off", to_seconds(change.total()), join(phases),
                                change.ends_in == report::kSilent ? "silence" : '"' + change.ends_in + '"'));
  }
  return join(lines, "\n");
}

std::string indented(const std::string& heading, const Lines& lines) {
  return lines.empty() ? "" : heading + "\n\n    " + join(lines, "\n    ");
}

std::string model_file(const Report& report) {
  auto lines = report.advice.model_file;
  if (!lines.empty()) lines.insert(lines.begin(), "extends: " + report.model);
  return indented(fmt::format("To suit this unit, save this as {}.yaml in your models_dir. If you have that "
                              "file, add all but the first line:",
                              report.model),
                  lines);
}

std::string differences(const Report& report) {
  Lines lines;
  for (const auto& [key, before, after] : report.not_put_back) {
    lines.push_back(
        fmt::format("{} was {}, and {}", key, catalog::to_text(before),
                    catalog::is_known(after) ? "is now " + catalog::to_text(after) : "can't be read now"));
  }
  return indented("NOT PUT BACK. Set these on the display:", lines);
}

}  // namespace

std::string summarize(const Report& report, const catalog::Model& model) {
  Lines parts{fmt::format("Dell {}{}", model.name, report.simulated ? ", simulated" : ""),
              findings(report),
              power_changes(report),
              indented("To suit this unit, put this under its display in the configuration:",
                       report.advice.configuration),
              model_file(report),
              differences(report)};
  std::erase(parts, "");
  return join(parts, "\n\n");
}

}  // namespace dell2mqtt::verify
