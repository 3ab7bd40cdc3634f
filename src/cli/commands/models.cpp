#include <algorithm>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/table.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/catalog/input.hpp"
#include "dell2mqtt/report/confirmed.hpp"
#include "dell2mqtt/report/file.hpp"

namespace dell2mqtt::cli {
namespace {

using catalog::Model;
using catalog::Setting;
using Row = std::vector<std::string>;

void print_table(const Table& table, Format format) {
  say(format == Format::Markdown ? to_markdown(table) : to_columns(table));
}

std::string remarks_on(const Setting& setting) {
  Row remarks;
  if (setting.guarded) remarks.emplace_back("Guarded.");
  if (setting.has_state() && !setting.read) remarks.emplace_back("Can't be read back.");
  if (setting.up) remarks.emplace_back("Set by stepping.");
  if (!setting.note.empty()) remarks.push_back(setting.note);
  return join(remarks, " ");
}

void print_credits(const report::Confirmed& confirmed) {
  say("The last column shows what owners' reports from real units confirm.\n");
  for (const auto& credit : confirmed.credits) say("- " + credit);
  if (!confirmed.credits.empty()) say("");
}

void print_model(const Model& model, Format format, const report::Confirmed& confirmed) {
  const bool markdown = format == Format::Markdown;
  say(fmt::format("{}Dell {}\n", markdown ? "# " : "", model.name));
  say(fmt::format("The model is {1}{0}{1}: a {2} at {3} baud.{4}", model.id, markdown ? "`" : "",
                  to_string(model.family), model.baud,
                  model.cable.empty() ? "" : " It needs " + model.cable + "."));
  if (!model.note.empty()) say(model.note);
  say(fmt::format("No setting has been tried on a real display by this project.{}\n",
                  markdown ? " [The list of models](README.md) explains the evidence." : ""));

  Table rows{markdown ? Row{"key", "kind", "values", "evidence", "notes"}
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
  if (!confirmed.settings.empty()) {
    print_credits(confirmed);
    rows[0].emplace_back("confirmed");
    for (const auto& setting : model.settings) {
      const auto found = confirmed.settings.find(setting.key);
      rows[setting.index + 1].push_back(found == confirmed.settings.end() ? "" : to_string(found->second));
    }
  }
  print_table(rows, format);
}

void print_list(catalog::Catalog& catalog, Format format, const std::vector<report::Report>& reports) {
  Table rows{{"model", "family", "settings"}};
  for (const auto& word : catalog::words<catalog::Evidence>()) rows[0].push_back(word);
  if (!reports.empty()) rows[0].emplace_back("confirmed");
  auto list = Json::array();
  for (const auto& id : catalog.ids()) {
    const auto& model = catalog.get(id);
    Row row{format == Format::Markdown ? fmt::format("[{0}]({0}.md)", id) : id, to_string(model.family),
            std::to_string(model.settings.size())};
    for (const auto& word : catalog::words<catalog::Evidence>()) {
      row.push_back(std::to_string(
          std::ranges::count(model.settings, word, [](const Setting& s) { return to_string(s.evidence); })));
    }
    if (!reports.empty()) row.push_back(std::to_string(confirmed_by(reports, model).settings.size()));
    rows.push_back(row);
    list.push_back({{"model", id},
                    {"model_name", model.name},
                    {"family", to_string(model.family)},
                    {"protocol", to_string(model.protocol)},
                    {"baud", model.baud}});
  }
  if (format == Format::Json) {
    say(dump(list, 2));
  } else {
    print_table(rows, format);
  }
}

}  // namespace

int models(const config::Flags& flags, const std::string& model, Format format,
           const std::string& reports_folder) {
  const auto config = configure_models(flags);
  const auto reports =
      reports_folder.empty() ? std::vector<report::Report>() : report::read_folder(reports_folder);
  if (model.empty()) {
    print_list(*config.catalog, format, reports);
  } else if (format == Format::Json) {
    say(dump(catalog::describe({&config.catalog->get(model)}), 2));
  } else {
    print_model(config.catalog->get(model), format, confirmed_by(reports, config.catalog->get(model)));
  }
  return 0;
}

}  // namespace dell2mqtt::cli
