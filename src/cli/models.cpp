#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/catalog/input.hpp"
#include "dell2mqtt/cli/commands.hpp"
#include "dell2mqtt/cli/process.hpp"

namespace dell2mqtt::cli {
namespace {

using catalog::Model;
using catalog::Setting;
using Row = std::vector<std::string>;

/// The first row is the heading.
void print_table(const std::vector<Row>& rows, Format format) {
  std::vector<std::size_t> widths(rows.front().size());
  for (const auto& row : rows) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  for (const auto& row : rows) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths[i]);
    say(format == Format::Markdown ? "| " + join(row, " | ") + " |" : std::string(trim(line)));
    if (format == Format::Markdown && &row == &rows.front()) {
      say("|" + join(Row(row.size(), "---"), "|") + "|");
    }
  }
}

std::string remarks_on(const Setting& setting) {
  Row remarks;
  if (setting.guarded) remarks.emplace_back("Guarded.");
  if (setting.has_state() && !setting.read) remarks.emplace_back("Can't be read back.");
  if (setting.up) remarks.emplace_back("Set by stepping.");
  if (!setting.note.empty()) remarks.push_back(setting.note);
  return join(remarks, " ");
}

void print_model(const Model& model, Format format) {
  const bool markdown = format == Format::Markdown;
  say(fmt::format("{}Dell {}\n", markdown ? "# " : "", model.name));
  say(fmt::format("The model is {1}{0}{1}: a {2} at {3} baud.{4}", model.id, markdown ? "`" : "",
                  to_string(model.family), model.baud,
                  model.cable.empty() ? "" : " It needs " + model.cable + "."));
  if (!model.note.empty()) say(model.note);
  say(fmt::format("No setting has been tried on a real display by this project.{}\n",
                  markdown ? " [The list of models](README.md) explains the evidence." : ""));

  std::vector<Row> rows{markdown ? Row{"key", "kind", "values", "evidence", "notes"}
                                 : Row{"key", "kind", "evidence", "values"}};
  for (const auto& setting : model.settings) {
    auto values = catalog::describe_values({&model}, setting);
    if (!setting.unit.empty()) values += " (" + setting.unit + ")";
    const auto& kind = to_string(setting.kind);
    const auto& evidence = to_string(setting.evidence);
    if (markdown) {
      rows.push_back({'`' + setting.key + '`', kind, values, evidence, remarks_on(setting)});
    } else {
      rows.push_back({setting.key, kind, evidence, values + (setting.guarded ? " (guarded)" : "")});
    }
  }
  print_table(rows, format);
}

void print_list(catalog::Catalog& catalog, Format format) {
  std::vector<Row> rows{{"model", "family", "settings"}};
  for (const auto& word : catalog::words<catalog::Evidence>()) rows[0].push_back(word);
  auto list = Json::array();
  for (const auto& id : catalog.ids()) {
    const auto& model = catalog.get(id);
    Row row{format == Format::Markdown ? fmt::format("[{0}]({0}.md)", id) : id, to_string(model.family),
            std::to_string(model.settings.size())};
    for (const auto& word : catalog::words<catalog::Evidence>()) {
      row.push_back(std::to_string(
          std::ranges::count(model.settings, word, [](const Setting& s) { return to_string(s.evidence); })));
    }
    rows.push_back(row);
    list.push_back({{"model", id},
                    {"model_name", model.name},
                    {"family", to_string(model.family)},
                    {"baud", model.baud}});
  }
  if (format == Format::Json) {
    say(dump(list, 2));
  } else {
    print_table(rows, format);
  }
}

}  // namespace

int models(const config::Flags& flags, const std::string& model, Format format) {
  const auto config =
      configure(flags, flags.config_file.empty() ? config::load_without_file : config::load_if_present);
  if (model.empty()) {
    print_list(*config.catalog, format);
  } else if (format == Format::Json) {
    say(dump(catalog::describe({&config.catalog->get(model)}), 2));
  } else {
    print_model(config.catalog->get(model), format);
  }
  return 0;
}

}  // namespace dell2mqtt::cli
