#include "dell2mqtt/config/describe.hpp"

#include <array>
#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/catalog/describe.hpp"

namespace dell2mqtt::config {
namespace {

struct AsJson {
  Json operator()(std::monostate /*null*/) const { return nullptr; }
  Json operator()(const std::vector<catalog::SavedScene>& scenes) const {
    auto json = Json::object();
    for (const auto& scene : scenes) {
      for (const auto& [key, text, value] : scene.entries)
        json[scene.name][key] = catalog::to_text(value) == text ? catalog::to_json(value) : Json(text);
    }
    return json;
  }
  Json operator()(const auto& value) const { return value; }
};

template <class Owner>
Json values_of(const std::vector<Key<Owner>>& keys, const Owner& owner) {
  Json json;
  for (const auto& key : keys) {
    if (key.show) (key.section.empty() ? json : json[key.section])[key.name] = to_json(key.show(owner));
  }
  return json;
}

template <class Owner>
Json with_origins(const std::vector<Key<Owner>>& keys, const Owner& owner, const Origins& origins,
                  const std::string& above) {
  constexpr std::array kSources{"default", "supervisor", "saved", "file", "addon", "environment", "flag"};
  Json json;
  for (const auto& key : keys) {
    if (!key.show) continue;
    const auto origin = origins.of(above + key.path());
    auto& entry = json[key.path()] = {{"value", to_json(key.show(owner))},
                                      {"source", kSources.at(static_cast<std::size_t>(origin.source))},
                                      {"locked", origin.is_locked()}};
    if (!origin.place.empty()) entry["place"] = origin.place;
  }
  return json;
}

/// Each value is written as JSON, which YAML takes as it is.
template <class Owner>
std::string lines_of(const std::vector<Key<Owner>>& keys, const Owner& owner, const Origins& origins,
                     const std::string& above, const std::string& indent) {
  std::string text;
  std::string section;
  for (const auto& key : keys) {
    if (!key.show) continue;
    const auto value = to_json(key.show(owner));
    // The default id would depend on the order of the displays.
    const bool is_needed = key.name == "bridge_id" || key.flag.use == Flag::Use::MakesDisplay;
    const bool is_set = origins.of(above + key.path()).source != Origin::Source::Default;
    if (value.is_null() || (!is_set && !is_needed)) continue;
    if (std::exchange(section, key.section) != key.section && !section.empty())
      text += fmt::format("{}{}:\n", indent, section);
    text += section.empty() ? indent : indent + "  ";
    const auto secret = key.name.substr(0, key.name.rfind("_hash"));
    text += key.is_secret() ? fmt::format("# {}: left out; add it here\n", secret)
                            : fmt::format("{}: {}\n", key.name, dump(value));
  }
  return text;
}

}  // namespace

Json to_json(const Shown& value) { return std::visit(AsJson(), value); }

std::string to_json(const Config& config) {
  Json::object_t displays;
  displays.reserve(config.displays.size());
  for (const auto& display : config.displays)
    displays.emplace_back(display.id, values_of(display_keys(), display));
  auto json = values_of(bridge_keys(), config);
  if (!config.has_broker) json["mqtt"]["server"] = nullptr;
  json["displays"] = std::move(displays);
  return dump(json, 2);
}

Json describe_keys(const Config& config) {
  auto json = with_origins(bridge_keys(), config, *config.origins, "");
  if (!config.has_broker && config.origins->of("mqtt.server").source == Origin::Source::Default)
    json["mqtt.server"]["value"] = nullptr;
  return json;
}

Json describe_keys(const Display& display, const Origins& origins) {
  return with_origins(display_keys(), display, origins, "displays." + display.id + '.');
}

std::string to_yaml(const Config& config) {
  return "# dell2mqtt's whole configuration, without its passwords.\n" +
         lines_of(bridge_keys(), config, *config.origins, "", "") + "displays:\n";
}

std::string to_yaml(const Display& display, const Origins& origins) {
  return fmt::format("  \"{}\":\n{}", display.id,
                     lines_of(display_keys(), display, origins, "displays." + display.id + '.', "    "));
}

}  // namespace dell2mqtt::config
