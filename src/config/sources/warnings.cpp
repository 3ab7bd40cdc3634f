#include "config/sources/warnings.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>

#include <fmt/core.h>

#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/keys.hpp"
#include "dell2mqtt/config/saved.hpp"

namespace dell2mqtt::config {

std::vector<std::string> unknown_variables(const Environment& environment) {
  std::vector<std::string> known;
  for (const auto& key : bridge_keys()) {
    if (key.kind != Kind::Displays) known.push_back(variable_for(key));
  }
  // The packages set these.
  const std::vector<std::string> others{"DELL2MQTT_FIRST_RUN_LISTEN", "DELL2MQTT_HEALTH_SOCKET",
                                        "DELL2MQTT_SUPERVISOR_BROKER"};
  std::vector<std::string> warnings;
  for (const auto& [name, value] : environment) {
    if (!lower(name).starts_with("dell2mqtt_") ||
        std::ranges::count(known, name) + std::ranges::count(others, name) > 0)
      continue;
    const auto longer = std::ranges::find_if(
        known, [&start = name](const std::string& each) { return each.starts_with(start); });
    const auto hint = lower(name).starts_with("dell2mqtt_display")
                          ? "displays are set in the file or the console"
                          : "the nearest one is " + (longer == known.end() ? nearest(name, known) : *longer);
    warnings.push_back(fmt::format("the variable {} is unknown, and is ignored; {}", printable(name), hint));
  }
  return warnings;
}

std::vector<std::string> misnamed_files(const std::filesystem::path& folder, bool is_ours) {
  std::vector<std::string> warnings;
  for (const auto& path : entries_of(folder)) {
    const auto parts = split(lower(path.filename().string()), '.');
    if (parts.size() < 2) continue;
    const bool has_our_name = parts[0] == "dell2mqtt" || (is_ours && parts[0].starts_with("config"));
    if (has_our_name && (parts[1] == "yaml" || parts[1] == "yml" || parts[1] == "conf"))
      warnings.push_back(
          fmt::format("{} isn't read; name it dell2mqtt.yaml, and restart", printable(path.string(), 200)));
  }
  return warnings;
}

std::vector<std::string> closed_state_dir(const std::filesystem::path& folder) {
  struct stat status{};
  if (stat((folder / kSavedName).c_str(), &status) == 0 || errno != EACCES) return {};
  return {"what the console may have saved before isn't read: " +
          describe_unreadable(folder / kSavedName, EACCES)};
}

std::vector<std::string> incomplete_display(const yaml::Node& display, const std::filesystem::path& file) {
  std::vector<std::string> known;
  for (const auto& key : display_keys()) known.emplace_back(key.section.empty() ? key.name : key.section);
  const auto unknown = std::ranges::find_if(
      display.children, [&](const yaml::Node& node) { return std::ranges::count(known, node.key) == 0; });
  const bool has_unknown = unknown != display.children.end();
  if (!has_unknown && !display.find("model") && !display.find("port")) return {};
  return {
      fmt::format(R"(the display "{}" in {} is left out, since it has no {}{})", printable(display.key),
                  file.string(), display.find("model") ? "port" : "model",
                  has_unknown ? fmt::format(R"(; its key "{}" is unknown)", printable(unknown->key)) : "")};
}

}  // namespace dell2mqtt::config
