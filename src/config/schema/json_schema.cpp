// The JSON Schema, made from the tables of keys. It takes all that the readers take, since an editor that
// underlines a good file is worse than one that misses a fault. `check` finds the rest.

#include <cctype>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/describe.hpp"

namespace dell2mqtt::config {
namespace {

/// A schema's patterns have no flag for ignoring letter case.
std::string in_any_case(std::string_view text) {
  std::string pattern;
  for (const char c : text) {
    const auto capital = static_cast<char>(std::toupper(c));
    pattern += capital == c ? std::string{c} : std::string{'[', c, capital, ']'};
  }
  return pattern;
}

/// A scalar is text to the readers, whatever YAML takes it for. Any key may be left empty.
Json any_scalar() { return {{"type", {"string", "number", "boolean", "null"}}}; }

Json map_of(const Json& value) { return {{"type", {"object", "null"}}, {"additionalProperties", value}}; }

/// An editor offers the `choices`, and also takes what fits the pattern.
Json choice_of(const Json& choices, const std::string& pattern, const Json& others) {
  return {{"anyOf", {Json{{"enum", choices}}, Json{{"type", "string"}, {"pattern", pattern}}, others}}};
}

Json model_schema(const std::vector<std::string>& models) {
  // YAML reads a name such as 4220 as a number.
  auto numbers = Json::array();
  for (const auto& model : models) {
    if (auto number = Json::parse(model, nullptr, false); number.is_number())
      numbers.push_back(std::move(number));
  }
  return choice_of(models, in_any_case(fmt::format("^(dell +)?({})$", join(models, "|"))),
                   {{"enum", numbers}});
}

Json schema_for(Shape shape, const std::vector<std::string>& models) {
  switch (shape) {
    case Shape::Text: break;
    case Shape::Boolean:
      return choice_of({true, false}, in_any_case("^(true|false|yes|no|on|off|0|1)$"),
                       {{"type", {"integer", "null"}}});
    case Shape::Integer: return {{"type", {"integer", "string", "null"}}, {"pattern", "^[0-9]"}};
    case Shape::Time: return {{"type", {"number", "string", "null"}}, {"pattern", "^[0-9.,]+ *[A-Za-z]*$"}};
    case Shape::List:
      return {{"type", {"array", "string", "number", "boolean", "null"}}, {"items", any_scalar()}};
    case Shape::Names: return map_of(any_scalar());
    case Shape::Scenes: return map_of(map_of(any_scalar()));
    case Shape::Model: return model_schema(models);
  }
  return any_scalar();
}

template <class Owner>
Json schema_for(const std::vector<Key<Owner>>& keys, const std::vector<std::string>& models) {
  auto top = map_of(false);
  for (const auto& key : keys) {
    if (!key.section.empty() && !top["properties"].contains(key.section))
      top["properties"][key.section] = map_of(false);
    auto& section = key.section.empty() ? top : top["properties"][key.section];
    auto& entry = section["properties"][key.name] = {{"description", key.help}};
    entry.update(schema_for(key.shape, models));
  }
  return top;
}

}  // namespace

Json json_schema(const catalog::Catalog& catalog) {
  const auto models = catalog.ids();
  auto display = schema_for(display_keys(), models);
  display["type"] = "object";
  display["required"] = {"model", "port"};

  Json schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "dell2mqtt's configuration"}};
  schema.update(schema_for(bridge_keys(), models));
  auto& displays = schema["properties"]["displays"];
  displays.update(map_of(display));
  displays["propertyNames"] = {{"pattern", "^[a-z0-9_-]{1,64}$"}};
  return schema;
}

}  // namespace dell2mqtt::config
