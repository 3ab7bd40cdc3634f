#include "dell2mqtt/base/table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {
namespace {

std::string csv_cell(std::string_view text) {
  // In many countries a spreadsheet splits the line at each semicolon, so a cell may start there too.
  auto parts = split(text, ';');
  for (auto& part : parts) {
    const auto start = part.find_first_not_of(" \t\r\n\"");
    if (start != std::string::npos && part.find_first_of("=+-@", start) == start) part.insert(0, "'");
  }
  std::string cell;
  for (const char c : join(parts, ";")) cell.append(c == '"' ? 2 : 1, c);
  return cell.find_first_of(",;\"\r\n") == std::string::npos ? cell : '"' + cell + '"';
}

}  // namespace

std::string to_columns(const Table& table) {
  std::vector<std::size_t> widths(table.front().size());
  for (const auto& row : table) {
    for (std::size_t i = 0; i < row.size(); ++i) widths[i] = std::max(widths[i], row[i].size());
  }
  std::vector<std::string> lines;
  for (const auto& row : table) {
    std::string line;
    for (std::size_t i = 0; i < row.size(); ++i) line += fmt::format("{:{}}  ", row[i], widths[i]);
    lines.emplace_back(trim(line));
  }
  return join(lines, "\n");
}

std::string to_csv(const Table& table) {
  std::vector<std::string> lines;
  for (auto row : table) {
    std::ranges::transform(row, row.begin(), csv_cell);
    lines.push_back(join(row, ","));
  }
  return join(lines, "\n");
}

std::string to_markdown(const Table& table) {
  std::vector<std::string> lines;
  for (const auto& row : table) {
    lines.push_back("| " + join(row, " | ") + " |");
    if (lines.size() == 1)
      lines.push_back("|" + join(std::vector<std::string>(row.size(), "---"), "|") + "|");
  }
  return join(lines, "\n");
}

}  // namespace dell2mqtt
