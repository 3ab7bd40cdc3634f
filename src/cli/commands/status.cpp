#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/remote/roster.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/table.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::cli {
namespace {

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

/// Hours only rise, so the last reading is given even of a display that is offline. Its power and source
/// aren't known.
Json status_of(const RemoteDisplay& display, const Roster::Reading& reading) {
  const auto& [state, failure] = reading;
  const auto hours = std::ranges::find_if(
      display.settings, [](const auto& each) { return each.is_reading() && each.unit == "h"; });
  return {{"id", display.id},
          {"name", text_or_null(display.name)},
          {"area", text_or_null(display.area)},
          {"model", text_or_null(display.model)},
          {"power", failure.empty() ? state.value("power", Json()) : Json()},
          {"source", failure.empty() ? state.value("source", Json()) : Json()},
          {"hours", hours == display.settings.end() ? Json() : state.value(hours->key, Json())},
          {"problem", text_or_null(failure.empty() ? join(display.alerts, "; ") : failure)}};
}

Table to_table(const Json& rows, const std::string& unknown) {
  Table table(1);
  for (const auto& column : rows.front().items()) table.front().push_back(column.key());
  for (const auto& row : rows) {
    auto& cells = table.emplace_back();
    for (const auto& cell : row)
      cells.push_back(cell.is_null()
                          ? unknown
                          : printable(cell.is_string() ? cell.get<std::string>() : dump(cell), 1000));
  }
  return table;
}

}  // namespace

int status(const config::Flags& flags, const std::string& target, Format format) {
  Roster roster(flags);
  const auto displays = roster.find(target);
  const auto readings = roster.read_states(displays);
  auto rows = Json::array();
  std::vector<std::string> troubled;
  for (const auto& display : displays) {
    rows.push_back(status_of(display, readings.at(display.id)));
    if (!rows.back()["problem"].is_null()) troubled.push_back(display.id);
  }
  if (format == Format::Json) say(dump(rows, 2));
  if (format == Format::Csv) say(to_csv(to_table(rows, "")));
  if (format == Format::Text) say(to_columns(to_table(rows, "-")));
  if (troubled.empty()) return 0;
  throw std::runtime_error(fmt::format("{} of {} {} a problem: {}", troubled.size(), displays.size(),
                                       troubled.size() == 1 ? "has" : "have", join(troubled)));
}

}  // namespace dell2mqtt::cli
