#include "cli/remote/remote_display.hpp"

#include <algorithm>
#include <set>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/input.hpp"

namespace dell2mqtt::cli {

void RemoteDisplay::take_info(const Json& info) try {
  name = info.at("name");
  area = info.value("area", "");
  model = info.at("model");
  announced_by = info.value("bridge_id", "");
  groups = info.at("groups").get<std::vector<std::string>>();
  has_scenes = !info.value("scenes", Json()).empty();
  for (const auto& [key, setting] : info.at("settings").get_ref<const Json::object_t&>()) {
    if (catalog::is_key(key))
      settings.push_back({key, setting.at("kind"), setting.value("section", ""), setting.value("unit", "")});
  }
} catch (const Json::exception&) {
  settings.clear();
}

const RemoteDisplay::Setting* RemoteDisplay::find(std::string_view key) const {
  const auto found = std::ranges::find(settings, key, &Setting::key);
  return found == settings.end() ? nullptr : &*found;
}

bool RemoteDisplay::takes(std::string_view key) const {
  return find(key) || (key == catalog::kScene && has_scenes);
}

std::string unknown_key(const std::string& target, const std::vector<RemoteDisplay>& displays,
                        std::string_view key) {
  if (key == catalog::kScene)
    return target + " has no saved scenes; add them under scenes in the configuration";
  std::set<std::string> keys;
  for (const auto& display : displays) {
    for (const auto& setting : display.settings) keys.insert(setting.key);
  }
  const auto hint = catalog::hint_for_key(key, {keys.begin(), keys.end()}, printable(displays.front().model));
  return fmt::format(R"({} has no setting "{}"; {})", target, printable(key), hint);
}

}  // namespace dell2mqtt::cli
