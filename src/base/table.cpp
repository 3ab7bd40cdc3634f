#include "dell2mqtt/base/table.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt {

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
