#include "dell2mqtt/bridge/health.hpp"

#include <algorithm>
#include <iterator>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/display/advice.hpp"

namespace dell2mqtt::bridge {

Json health_of(const display::Display& display) {
  const auto& counters = display.counters();
  Json json{{"link", display.is_online() ? "online" : "offline"},
            {"requests", counters.requests},
            {"lost_replies", counters.lost_replies},
            {"commands", counters.commands},
            {"failed_commands", counters.failed_commands},
            {"outages", counters.outages}};
  if (!display.is_online()) {
    json["reason"] = display.offline_reason().reason;
    return json;
  }
  for (const auto& problem : display::problems_of(display)) json["problems"].push_back(problem.text);
  return json;
}

std::string health_payload(Duration uptime, const Displays& displays) {
  Json::object_t entries;
  entries.reserve(displays.size());
  std::map<std::string, int> groups;
  for (const auto& display : displays) {
    entries.emplace_back(display->config().id, health_of(display->display()));
    for (const auto& group : display->config().groups) ++groups[group];
  }

  Json health{{"version", version()}, {"uptime", std::chrono::floor<std::chrono::seconds>(uptime).count()}};
  health["displays"] = std::move(entries);
  if (!groups.empty()) health["groups"] = groups;
  return dump(health);
}

std::vector<std::string> displays_in_health(std::string_view payload) {
  std::vector<std::string> ids;
  std::ranges::copy_if(keys_under("displays", payload), std::back_inserter(ids), is_id);
  return ids;
}

Json info_of(const config::Display& display, const catalog::Unit& unit, const std::string& bridge_id) {
  auto info = catalog::describe(unit);
  info["id"] = display.id;
  info["name"] = display.name;
  if (!display.area.empty()) info["area"] = display.area;
  info["groups"] = display.groups;
  if (!display.unit.source_names.empty()) info["sources"] = display.unit.source_names;
  if (!display.unit.hidden_sources.empty()) info["hidden_sources"] = display.unit.hidden_sources;
  info["scenes"] = display.unit.scene_names();
  info["bridge_id"] = bridge_id;
  return info;
}

std::string bridge_id_in_info(std::string_view info) {
  const auto json = parse_flat_object(info);
  const auto id = json.find("bridge_id");
  const auto text = id != json.end() && id->is_string() ? id->get<std::string>() : "";
  return is_id(text) ? text : "";
}

}  // namespace dell2mqtt::bridge
