#include "dell2mqtt/report/file.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/catalog/describe.hpp"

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

constexpr double kLongestMs = 24 * 3600 * 1000;

/// A JSON value and its path in the file. It never copies or prints the value, since deep nesting could
/// overflow the stack.
class Field {
 public:
  Field(const std::string& file, std::string path, const SortedJson* json)
      : file_(file), path_(std::move(path)), json_(json) {}

  explicit operator bool() const { return json_ && !json_->is_null(); }

  Field operator[](const std::string& key) const {
    const auto& entries = object();
    const auto found = entries.find(key);
    return {file_, path_ + (path_.empty() ? "" : ".") + printable(key),
            found == entries.end() ? nullptr : &found->second};
  }
  Field at(std::size_t index) const { return {file_, fmt::format("{}[{}]", path_, index), &array()[index]}; }

  const SortedJson::object_t& object() const { return as<SortedJson::object_t>("an object"); }
  const SortedJson::array_t& array() const { return as<SortedJson::array_t>("a list"); }
  const std::string& text() const { return as<std::string>("a text"); }
  bool boolean() const { return as<bool>("true or false"); }

  double number(double min, double max) const {
    const auto number = *this && json_->is_number() ? json_->get<double>() : min - 1;
    require(number >= min && number <= max, fmt::format("a number from {} to {}", min, max));
    return number;
  }

  Duration milliseconds() const {
    return std::chrono::duration_cast<Duration>(
        std::chrono::duration<double, std::milli>(*this ? number(0, kLongestMs) : 0));
  }

  Bytes bytes() const {
    const auto bytes = parse_hex(text());
    require(bytes && bytes->size() <= kLongestReply, fmt::format("up to {} bytes in hex", kLongestReply));
    return *bytes;
  }

  catalog::Value value() const {
    if (!*this) return {};
    if (json_->is_number_integer()) return json_->get<std::int64_t>();
    return printable(as<std::string>("a whole number, a text or null"), 210);
  }

  void require(bool holds, std::string_view what) const {
    if (!holds) throw UsageError(fmt::format("{}: the report is damaged: {} must be {}", file_, path_, what));
  }

 private:
  template <class T>
  const T& as(std::string_view what) const {
    const auto* value = json_ ? json_->get_ptr<const T*>() : nullptr;
    require(value != nullptr, what);
    return *value;
  }

  const std::string& file_;
  std::string path_;
  const SortedJson* json_;
};

SortedJson parse_json(std::string_view text, const std::string& file) {
  try {
    return SortedJson::parse(text);
  } catch (const SortedJson::parse_error& error) {
    if (error.byte > text.size()) throw UsageError(file + ": the report is damaged: it is cut short");
    throw UsageError(fmt::format("{}:{}: this is no report, or a damaged one: its JSON breaks here", file,
                                 std::ranges::count(text.substr(0, error.byte - 1), '\n') + 1));
  } catch (const SortedJson::out_of_range&) {
    throw UsageError(file + ": the report is damaged: it holds a number that is too large");
  }
}

Finding read_finding(const std::string& key, const Field& field) {
  const auto& names = verdict_names();
  const auto name = std::ranges::find(names, field["verdict"].text());
  field["verdict"].require(name != names.end(), "one of " + join(names));
  return {printable(key), static_cast<Verdict>(name - names.begin()), field["value"].value()};
}

Exchange read_exchange(const Field& field) {
  return {field["at_ms"].milliseconds(),
          field["key"] ? printable(field["key"].text()) : "",
          field["write"] && field["write"].boolean(),
          field["request"].bytes(),
          field["reply"].bytes(),
          field["took_ms"].milliseconds()};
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

Report parse(std::string_view text, const std::string& file) {
  const auto json = parse_json(text, file);
  if (const auto format = json.find("format"); format == json.end() || *format != kFormat) {
    throw UsageError(file + ": this is no report of \"dell2mqtt verify\"");
  }
  const Field root(file, "", &json);
  if (const auto version = root["version"].number(1, 1e9); version > kVersion) {
    throw UsageError(
        fmt::format("{}: the report has version {}, and this dell2mqtt reads up to {}; use a newer one", file,
                    version, kVersion));
  }

  Report report{printable(root["model"].text())};
  if (root["other_model"]) report.other_model = printable(root["other_model"].text());
  if (root["credit"]) report.credit = printable(root["credit"].text(), 500);
  report.baud = static_cast<unsigned>(root["baud"].number(300, 230400));
  report.simulated = root["simulated"].boolean();
  report.power = root["power"] && root["power"].boolean();
  const auto settings = root["settings"];
  for (const auto& entry : settings.object())
    report.settings.push_back(read_finding(entry.first, settings[entry.first]));

  const auto exchanges = root["exchanges"];
  exchanges.require(exchanges.array().size() <= kMostExchanges,
                    fmt::format("a list of up to {}", kMostExchanges));
  for (std::size_t i = 0; i < exchanges.array().size(); ++i)
    report.exchanges.push_back(read_exchange(exchanges.at(i)));
  return report;
}

Report read_file(const std::filesystem::path& path) { return parse(read_text_file(path), path.string()); }

std::vector<Report> read_folder(const std::filesystem::path& folder) {
  std::error_code error;
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (lower(entry.path().extension().string()) == ".json") paths.push_back(entry.path());
  }
  if (error) throw UsageError(describe_unreadable(folder, error.value()));
  std::ranges::sort(paths);
  std::vector<Report> reports(paths.size());
  std::ranges::transform(paths, reports.begin(), read_file);
  return reports;
}

}  // namespace dell2mqtt::report
