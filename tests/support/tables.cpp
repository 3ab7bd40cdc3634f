#include "support/tables.hpp"

#include <algorithm>
#include <fstream>
#include <regex>

#include "dell2mqtt/base/text.hpp"
#include "support/paths.hpp"

namespace dell2mqtt::test {
namespace {

Bytes command_in(const std::string& text) {
  return hex(std::regex_replace(text, std::regex("index|with|step"), ""));
}

void read_options(KnownSetting& setting, std::string values) {
  const std::size_t size = values.starts_with("u32 ") ? 4 : 1;
  if (size == 4) values.erase(0, 4);
  for (const auto& entry : split(values, ';')) {
    const auto label_and_rest = split(entry, '=');
    const auto numbers = split(label_and_rest.at(1), '/');
    KnownSetting::Option option{label_and_rest[0],
                                static_cast<std::uint32_t>(std::stoul(numbers[0], nullptr, 16)), true};
    option.command = numbers.size() > 1 ? hex(numbers[1]) : setting.write;
    if (!setting.write.empty()) append(option.command, to_little_endian(option.value, size));
    setting.options.push_back(option);
  }
}

KnownSetting read_row(const TableRow& row) {
  KnownSetting setting{row.at("key"), row.at("kind"), row.at("evidence"), row.at("guarded") == "yes",
                       command_in(row.at("read"))};
  const auto& write = row.at("write");
  const auto& values = row.at("values");
  std::smatch match;
  if (std::regex_match(write, match, std::regex("up=(..);down=(..)"))) {
    setting.up = hex(match[1]);
    setting.down = hex(match[2]);
  } else if (write.starts_with("step")) {
    setting.up = command_in(write);
  } else if (write != "by option" && !write.starts_with("on=")) {
    setting.write = command_in(write);
  }

  if (values.find('=') != std::string::npos) read_options(setting, values);
  if (std::regex_match(write, match, std::regex("on=(..);off=(..)"))) {
    if (setting.options.empty()) setting.options = {{"ON"}, {"OFF"}};
    for (auto& option : setting.options) option.command = hex(match[option.label == "ON" ? 1 : 2]);
  }
  if (std::regex_search(values, match, std::regex(R"((-?\d+)\.\.(\d+)( step (\d+))?)"))) {
    setting.min = std::stoi(match[1]);
    setting.max = std::stoi(match[2]);
    if (match[4].matched) setting.step = std::stoi(match[4]);
  }
  if (std::regex_search(values, match, std::regex(R"(byte (\d) of (\d))"))) {
    setting.block_offset = std::stoul(match[1]);
    setting.block_size = std::stoul(match[2]);
  }
  return setting;
}

}  // namespace

std::vector<TableRow> read_table(const std::string& name) {
  std::ifstream file(source_dir() / "tests/data" / name);
  std::string line;
  if (!std::getline(file, line)) throw std::runtime_error("can't read " + name);
  const auto columns = split(line, '\t');
  std::vector<TableRow> rows;
  while (std::getline(file, line)) {
    auto& row = rows.emplace_back();
    for (std::size_t i = 0; const auto& cell : split(line, '\t')) row[columns.at(i++)] = cell;
  }
  return rows;
}

Bytes hex(const std::string& text) { return parse_hex(text).value(); }

std::vector<KnownSetting> known_settings(const std::string& model) {
  std::vector<KnownSetting> settings;
  if (std::ranges::count(kMainModels, model) == 0) return settings;
  for (const auto& row : read_table("models/" + model + ".tsv")) settings.push_back(read_row(row));
  return settings;
}

}  // namespace dell2mqtt::test
