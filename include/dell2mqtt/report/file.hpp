#pragma once

#include <filesystem>

#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::report {

inline constexpr std::string_view kFormat = "dell2mqtt-report";
inline constexpr int kVersion = 1;

/// Each setting and each exchange has a line of its own.
std::string to_json(const Report& report);

/// Reads what a replay and a model's page need: not the notes, the times of power or the advice. Anyone may
/// have written it, so these throw a UsageError that names the file and the fault.
Report parse(std::string_view text, const std::string& file);
Report read_file(const std::filesystem::path& path);
/// Each .json file, in the order of their names.
std::vector<Report> read_folder(const std::filesystem::path& folder);

}  // namespace dell2mqtt::report
