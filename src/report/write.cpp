#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/report/file.hpp"

namespace dell2mqtt::report {
namespace {

double to_tenths(double number) { return std::round(number * 10) / 10; }

Json settings_of(const Report& report) {
  auto settings = Json::object();
  for (const auto& finding : report.settings) {
    auto& json = settings[finding.key] = {{"verdict", to_string(finding.verdict)},
                                          {"value", catalog::to_json(finding.value)}};
    if (!finding.note.empty()) json["note"] = finding.note;
  }
  return settings;
}

Json differences_of(const Report& report) {
  auto differences = Json::object();
  for (const auto& [key, before, after] : report.not_put_back) {
    differences[key] = {{"before", catalog::to_json(before)}, {"after", catalog::to_json(after)}};
  }
  return differences;
}

Json power_changes_of(const Report& report) {
  auto changes = Json::array();
  for (const auto& change : report.power_changes) {
    auto phases = Json::object();
    for (const auto& [name, duration] : change.phases) phases[name] = to_tenths(to_seconds(duration));
    changes.push_back({{"to", change.to_on ? "ON" : "OFF"},
                       {"seconds", to_tenths(to_seconds(change.total()))},
                       {"phases", phases},
                       {"ends_in", change.ends_in}});
  }
  return changes;
}

Json exchanges_of(const Report& report) {
  auto exchanges = Json::array();
  for (const auto& exchange : report.exchanges) {
    auto& json = exchanges.emplace_back(Json{{"at_ms", to_tenths(to_seconds(exchange.at) * 1000)}});
    if (!exchange.key.empty()) json["key"] = exchange.key;
    if (exchange.is_write) json["write"] = true;
    json["request"] = to_hex(exchange.request);
    json["reply"] = to_hex(exchange.reply);
    if (!exchange.reply.empty()) json["took_ms"] = to_tenths(to_seconds(exchange.took) * 1000);
  }
  return exchanges;
}

/// The outer two levels get a line for each entry.
std::string lay_out(const Json& json, std::size_t depth) {
  if (!json.is_structured() || json.empty() || depth == 2) return dump(json);
  const std::string indent(2 * depth, ' ');
  std::vector<std::string> lines;
  for (const auto& [key, entry] : json.items()) {
    lines.push_back(
        fmt::format("{}  {}{}", indent, json.is_object() ? dump(key) + ": " : "", lay_out(entry, depth + 1)));
  }
  const std::string_view brackets = json.is_object() ? "{}" : "[]";
  return fmt::format("{}\n{}\n{}{}", brackets[0], join(lines, ",\n"), indent, brackets[1]);
}

}  // namespace

std::string to_json(const Report& report) {
  Json json{{"format", kFormat}, {"version", kVersion}, {"program", version()}, {"model", report.model}};
  if (!report.other_model.empty()) json["other_model"] = report.other_model;
  if (!report.credit.empty()) json["credit"] = report.credit;
  json["simulated"] = report.simulated;
  json["link"] = report.link;
  json["baud"] = report.baud;
  json["write"] = report.write;
  json["power"] = report.power;
  if (!report.problem.empty()) json["problem"] = report.problem;
  json["settings"] = settings_of(report);
  json["not_put_back"] = differences_of(report);
  json["power_changes"] = power_changes_of(report);
  json["advice"] = {{"configuration", report.advice.configuration}, {"model_file", report.advice.model_file}};
  json["exchanges"] = exchanges_of(report);
  return lay_out(json, 0) + '\n';
}

}  // namespace dell2mqtt::report
