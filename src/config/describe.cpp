#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {
namespace {

struct AsJson {
  Json operator()(std::monostate /*null*/) const { return nullptr; }
  Json operator()(const auto& value) const { return value; }
};

template <class Owner>
Json describe(const std::vector<Key<Owner>>& keys, const Owner& owner) {
  Json json;
  for (const auto& key : keys) {
    if (!key.show) continue;
    (key.section.empty() ? json : json[key.section])[key.name] = std::visit(AsJson(), key.show(owner));
  }
  return json;
}

}  // namespace

std::string to_json(const Config& config) {
  Json::object_t displays;
  displays.reserve(config.displays.size());
  for (const auto& display : config.displays) {
    displays.emplace_back(display.id, describe(display_keys(), display));
  }
  auto json = describe(bridge_keys(), config);
  json["displays"] = std::move(displays);
  return dump(json, 2);
}

}  // namespace dell2mqtt::config
