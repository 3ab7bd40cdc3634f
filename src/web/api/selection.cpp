#include "web/api/selection.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/display/fitted_scene.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::web {
namespace {

Json preview_of(const display::Store& store, const Json& scene) {
  const auto [payload, skipped] = display::fit_scene(store.unit(), scene);
  const auto command = payload.empty() ? std::nullopt : display::parse_scene(store.unit(), payload);
  auto changes = Json::object();
  for (const auto& [key, value] : command ? display::values_in(*command, store.unit()) : display::Values()) {
    const auto* setting = store.model().find(key);
    if (setting && value != store.shown(*setting))
      changes[key] = {{"from", catalog::to_json(store.shown(*setting))}, {"to", catalog::to_json(value)}};
  }
  return {{"changes", changes}, {"skipped", display::to_object(skipped)}};
}

}  // namespace

std::variant<std::vector<bridge::DisplayRunner*>, Response> read_selection(const Json& body,
                                                                           const bridge::Displays& displays) {
  const auto ids = body.value("displays", Json());
  if (!ids.is_array() || !std::ranges::all_of(ids, &Json::is_string) ||
      !body.value("scene", Json()).is_object())
    return error(400, "invalid_value", R"(send such as {"displays": ["a", "b"], "scene": {"power": "ON"}})");
  std::vector<bridge::DisplayRunner*> members;
  for (const auto& id : ids) {
    auto* display = displays.find(id.get<std::string>());
    if (!display) return not_found("display", id.get<std::string>());
    if (std::ranges::count(members, display) == 0) members.push_back(display);
  }
  return members;
}

Response preview_selection(const Json& body, const bridge::Displays& displays) {
  auto members = read_selection(body, displays);
  if (auto* refusal = std::get_if<Response>(&members)) return std::move(*refusal);
  // One display at a time, so that a long selection holds up no other.
  auto more = [&displays, ids = body["displays"], scene = body["scene"], next = std::size_t{0},
               comma = ""]() mutable -> std::string {
    while (next < ids.size()) {
      const auto id = ids[next++].get<std::string>();
      if (const auto* display = displays.find(id)) {
        return fmt::format(R"({}"{}":{})", std::exchange(comma, ","), id,
                           dump(preview_of(display->display().store(), scene)));
      }
    }
    return next++ == ids.size() ? "}" : "";
  };
  return {.body = "{", .more = std::move(more)};
}

}  // namespace dell2mqtt::web
