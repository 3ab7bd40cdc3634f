#include "dell2mqtt/display/scene_tracker.hpp"

#include "dell2mqtt/display/store.hpp"

namespace dell2mqtt::display {
namespace {

/// A scene of presses and steps alone has no values, so no display is ever in it.
bool is_in_scene(const Store& store, const catalog::SavedScene& scene) {
  bool has_values = false;
  for (const auto& entry : scene.entries) {
    if (!catalog::is_known(entry.value)) continue;
    if (store.get(*store.model().find(entry.key)) != entry.value) return false;
    has_values = true;
  }
  return has_values;
}

}  // namespace

void SceneTracker::recall_queued(std::string name) { attempted_ = std::move(name); }

void SceneTracker::recall_succeeded(const std::string& name) {
  recalled_ = name;
  if (name == attempted_) attempted_.clear();
}

void SceneTracker::restore(std::string name) {
  if (recalled_.empty()) recalled_ = std::move(name);
}

catalog::Value SceneTracker::present(const Store& store) const {
  catalog::Value present;
  for (const auto& scene : store.unit().scenes) {
    const bool would_win = !catalog::is_known(present) || scene.name == recalled_;
    if (would_win && is_in_scene(store, scene)) present = scene.name;
  }
  return present;
}

std::string SceneTracker::position(const Store& store) const {
  if (!attempted_.empty()) return attempted_;
  const auto scene = present(store);
  return catalog::is_known(scene) ? catalog::to_text(scene) : recalled_;
}

}  // namespace dell2mqtt::display
