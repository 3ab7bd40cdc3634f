#include "dell2mqtt/bridge/health.hpp"

#include <algorithm>
#include <iterator>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/base/version.hpp"

namespace dell2mqtt::bridge {

Json health_of(const display::Display& display) {
  const auto& counters = display.counters();
  Json json{{"link", display.is_online() ? "online" : "offline"},
            {"requests", counters.requests},
            {"lost_replies", counters.lost_replies},
            {"commands", counters.commands},
            {"failed_commands", counters.failed_commands},
            {"outages", counters.outages}};
  if (!display.is_online()) json["reason"] = display.offline_reason().reason;
  return json;
}

std::string health_payload(Duration uptime, const Displays& displays) {
  Json::object_t entries;
  entries.reserve(displays.size());
  for (const auto& display : displays)
    entries.emplace_back(display->config().id, health_of(display->display()));

  Json health{{"version", version()}, {"uptime", std::chrono::floor<std::chrono::seconds>(uptime).count()}};
  health["displays"] = std::move(entries);
  return dump(health);
}

std::vector<std::string> displays_in_health(std::string_view payload) {
  std::vector<std::string> ids;
  std::ranges::copy_if(keys_under("displays", payload), std::back_inserter(ids), is_id);
  return ids;
}

std::string bridge_id_in_info(std::string_view info) {
  const auto json = parse_flat_object(info);
  const auto id = json.find("bridge_id");
  const auto text = id != json.end() && id->is_string() ? id->get<std::string>() : "";
  return is_id(text) ? text : "";
}

}  // namespace dell2mqtt::bridge
