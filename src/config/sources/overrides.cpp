#include <unistd.h>

#include <algorithm>
#include <cctype>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/keys.hpp"

namespace dell2mqtt::config {
namespace {

using yaml::Node;

Node& find_or_add(Node& map, const std::string& key, const std::string& origin) {
  map.entries();
  map.type = Node::Type::Map;
  const auto found = std::ranges::find(map.children, key, &Node::key);
  if (found != map.children.end()) return *found;
  return map.children.emplace_back(Node{.key = key, .file = yaml::make_source(origin)});
}

Node scalar_from(const std::string& origin, const std::string& key, const std::string& text) {
  return {Node::Type::Scalar, key, text, {}, yaml::make_source(origin)};
}

template <class Owner>
Node& section_of(Node& top, const Key<Owner>& key, const std::string& origin) {
  return key.section.empty() ? top : find_or_add(top, key.section, origin);
}

/// Empty text overrides nothing.
template <class Owner>
void replace_value(Node& top, const Key<Owner>& key, const std::string& text, const std::string& origin) {
  if (text.empty()) return;
  auto& section = section_of(top, key, origin);
  find_or_add(section, key.name, origin) = scalar_from(origin, key.name, text);
  // Any way of giving a secret overrides the others in the file.
  std::erase_if(section.children,
                [&](const Node& node) { return key.is_given_by(node.key) && node.line > 0; });
}

template <class Owner>
void apply_flag(Node& top, const Key<Owner>& key, const Flags& flags) {
  if (!key.flag.given) return;
  const auto& origin = key.flag.name;
  const auto words = key.flag.given(flags);
  if (words.empty()) return;
  if (key.flag.use != Flag::Use::Adds) {
    replace_value(top, key, words.front(), origin);
    return;
  }
  auto& list = find_or_add(section_of(top, key, origin), key.name, origin);
  list.children = list.items();
  list.type = Node::Type::List;
  for (const auto& word : words) list.children.push_back(scalar_from(origin, key.name, word));
}

void apply_variable(Node& root, const Key<Config>& key, const Environment& environment) {
  const auto name = variable_for(key);
  const auto variable = environment.find(name);
  if (name.empty() || variable == environment.end()) return;
  // A Compose list and "docker --env-file" leave quotes on. In a secret they may be meant.
  const auto& text = variable->second;
  replace_value(root, key, key.kind == Kind::Secret ? text : std::string(unquote(text)), name);
}

void make_display(Node& root, const Flags& flags) {
  const auto id = flags.id.empty() ? catalog::model_id(flags.model) : flags.id;
  auto& display =
      find_or_add(find_or_add(root, "displays", "--port"), id, flags.id.empty() ? "--model" : "--id");
  for (const auto& key : display_keys()) {
    if (key.flag.use == Flag::Use::MakesDisplay) apply_flag(display, key, flags);
  }
}

}  // namespace

Environment process_environment() {
  Environment environment;
  for (char** variable = environ; *variable; ++variable) {
    const std::string_view text = *variable;
    const auto equals = text.find('=');
    if (equals != std::string_view::npos) {
      environment.emplace(text.substr(0, equals), text.substr(equals + 1));
    }
  }
  return environment;
}

std::string variable_for(const Key<Config>& key) {
  if (key.kind == Kind::Displays) return {};
  auto path = key.path();
  for (char& c : path) c = c == '.' ? '_' : static_cast<char>(std::toupper(c));
  return "DELL2MQTT_" + path;
}

void apply_bridge_overrides(Node& root, const Flags& flags, const Environment& environment) {
  for (const auto& key : bridge_keys()) {
    apply_variable(root, key, environment);
    apply_flag(root, key, flags);
  }
  if (!flags.port.empty()) make_display(root, flags);
}

void apply_display_flags(Node& root, const Flags& flags) {
  if (!root.find("displays") || root.find("displays")->type != Node::Type::Map) return;
  for (auto& display : find_or_add(root, "displays", "").children) {
    for (const auto& key : display_keys()) {
      if (key.flag.use != Flag::Use::MakesDisplay) apply_flag(display, key, flags);
    }
  }
}

}  // namespace dell2mqtt::config
