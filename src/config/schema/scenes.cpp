// A display's saved scenes, checked against its model.

#include <fmt/core.h>

#include "config/schema/readers.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/input.hpp"

namespace dell2mqtt::config {
namespace {

using catalog::SavedScene;

constexpr auto kForm = R"(write each scene as "Film: {power: ON, volume: 5}", with no dashes)";

SavedScene::Entry read_scene_entry(const yaml::Node& node, const catalog::Unit& unit) {
  const auto* setting = unit.model->find(node.key);
  if (node.key == catalog::kScene) node.fail("a scene can't recall another one; repeat its values instead");
  if (!setting) node.fail(catalog::unknown_setting(*unit.model, node.key));
  if (!setting->writable()) node.fail(node.key + " can only be read, so a scene can't set it");
  if (setting->kind == catalog::Kind::Secret) node.fail(node.key + " is a secret, so a scene can't hold it");
  if (!unit.allows(*setting)) node.fail(catalog::guarded_message(node.key));
  const auto text = node.is_null() ? "" : read_label(node);
  if (text.empty())
    node.fail(fmt::format("{} needs a value: {}", node.key, catalog::describe_values(unit, *setting)));

  const auto input = catalog::parse_input(unit, *setting, text);
  if (const auto* invalid = std::get_if<catalog::Invalid>(&input)) node.fail(invalid->message);
  if (std::holds_alternative<catalog::Press>(input) && parse_bool(text) == false)
    node.fail(node.key + " is a button: write PRESS, or leave it out");
  const auto* value = std::get_if<catalog::Value>(&input);
  return {node.key, text, value ? *value : catalog::Value()};
}

SavedScene read_saved_scene(const yaml::Node& node, const catalog::Unit& unit) {
  SavedScene scene{
      read_label({yaml::Node::Type::Scalar, "a scene's name", node.key, {}, node.file, node.line})};
  if (const auto folded = fold(unquote(scene.name)); folded.empty() || folded == "none")
    node.fail(R"(a scene can't be called "None" or nothing: that stands for no scene)");
  if (node.type == yaml::Node::Type::List) node.fail(kForm);
  if (node.children.empty())
    node.fail(fmt::format(R"(the scene "{}" has no values; indent them further than its name, or {})",
                          scene.name, kForm));
  for (const auto& entry : node.entries()) scene.entries.push_back(read_scene_entry(entry, unit));
  return scene;
}

}  // namespace

std::vector<SavedScene> read_scenes(const Entry& entry, const Display& display) {
  if (!entry.node) return {};
  if (entry.node->type != yaml::Node::Type::Map) entry.node->fail(kForm);
  std::vector<SavedScene> scenes;
  std::map<std::string, std::string> names;  // By their folded form.
  for (const auto& node : entry.node->entries()) {
    if (!display.unit.may_have_scenes())
      node.fail("its model has a setting called scene, so this display can't have saved scenes");
    const auto& scene = scenes.emplace_back(read_saved_scene(node, display.unit));
    if (const auto [other, is_new] = names.emplace(fold(unquote(scene.name)), scene.name); !is_new) {
      node.fail(fmt::format(R"(the scenes "{}" and "{}" differ only in letter case, spaces, - and _)",
                            other->second, scene.name));
    }
  }
  return scenes;
}

}  // namespace dell2mqtt::config
