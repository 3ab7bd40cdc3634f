#pragma once

#include <string>
#include <vector>

namespace dell2mqtt {

/// The first row is the heading. Each form ends without a line break.
using Table = std::vector<std::vector<std::string>>;

std::string to_columns(const Table& table);
std::string to_markdown(const Table& table);
/// Text that a spreadsheet would take for a formula gets an apostrophe before it.
std::string to_csv(const Table& table);

}  // namespace dell2mqtt
