#include "dell2mqtt/bridge/router.hpp"

#include <algorithm>
#include <set>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {
namespace {

std::optional<display::Command> parse_command(const DisplayRunner& runner, const Route& route,
                                              std::string_view payload) {
  const auto& unit = runner.display().store().unit();
  const auto audience =
      route.target == runner.config().id ? display::Audience::Display : display::Audience::Group;
  const auto scene_now = runner.display().scene_position();
  return route.key ? display::parse_set(unit, *route.key, payload, audience, scene_now)
                   : display::parse_scene(unit, payload, audience, scene_now);
}

}  // namespace

std::string_view first_level(std::string_view base, std::string_view topic) {
  if (!topic.starts_with(base) || !topic.substr(base.size()).starts_with('/')) return {};
  const auto rest = topic.substr(base.size() + 1);
  return rest.substr(0, rest.find('/'));
}

std::optional<Route> parse_route(std::string_view base, std::string_view topic) {
  Route route{first_level(base, topic), {}};
  if (route.target.empty()) return std::nullopt;
  auto rest = topic.substr(base.size() + 1 + route.target.size());
  if (!rest.ends_with("/set") && !rest.ends_with("/get")) return std::nullopt;
  if (rest.ends_with("/get")) route.verb = Route::Verb::Get;
  rest.remove_suffix(4);
  if (!rest.empty()) route.key = rest.substr(1);
  if (route.key && route.key->find('/') != std::string_view::npos) return std::nullopt;
  return route;
}

void Router::add(DisplayRunner& runner) {
  displays_[runner.config().id] = &runner;
  for (const auto& group : runner.config().groups) groups_[group].push_back(&runner);
}

void Router::clear() {
  displays_.clear();
  groups_.clear();
}

DisplayRunner* Router::find(std::string_view id) const {
  const auto found = displays_.find(id);
  return found == displays_.end() ? nullptr : found->second;
}

std::vector<std::string> Router::filters(bool with_wildcards) const {
  const auto& base = topics_.base;
  if (with_wildcards) return {base + "/+/set", base + "/+/+/set", base + "/+/get", base + "/+/+/get"};

  std::set<std::string> topics{topics_.bridge("get")};
  const auto add = [&](const std::string& target, const DisplayRunner& runner) {
    for (const auto* leaf : {"set", "get", "raw/set", "state/get", "scene/set", "scene/get"})
      topics.insert(topics_.display(target, leaf));
    for (const auto& setting : runner.config().unit.model->settings) {
      if (setting.writable()) topics.insert(topics_.command(target, setting.key));
      if (setting.has_state()) topics.insert(topics_.display(target, setting.key) + "/get");
    }
  };
  for (const auto& [id, runner] : displays_) {
    add(id, *runner);
    for (const auto& group : runner->config().groups) add(group, *runner);
  }
  return {topics.begin(), topics.end()};
}

std::vector<std::string> Router::targets() const {
  std::vector<std::string> targets;
  targets.reserve(displays_.size() + groups_.size());
  for (const auto& [id, runner] : displays_) targets.push_back(id);
  for (const auto& [id, members] : groups_) targets.push_back(id);
  return targets;
}

bool Router::takes(const mqtt::Message& message) const {
  const auto route = parse_route(topics_.base, message.topic);
  if (!route || (route->verb == Route::Verb::Set && message.payload.empty())) return false;
  return !members_of(route->target).empty();
}

std::span<DisplayRunner* const> Router::members_of(std::string_view target) const {
  if (const auto display = displays_.find(target); display != displays_.end()) return {&display->second, 1};
  const auto group = groups_.find(target);
  return group == groups_.end() ? std::span<DisplayRunner* const>() : group->second;
}

void Router::route(const mqtt::Message& message, const std::optional<display::Failure>& refusal) {
  const auto route = parse_route(topics_.base, message.topic);
  for (auto* runner : members_of(route->target)) {
    if (route->verb == Route::Verb::Set) {
      set(*runner, *route, message.payload, envelope_for(message, *runner), refusal);
    } else {
      get(*runner, *route);
    }
  }
}

display::Envelope Router::envelope_for(const mqtt::Message& message, const DisplayRunner& runner) {
  if (message.response_topic == topics_.display(runner.config().id, "result"))
    return {.correlation_data = message.correlation_data};
  if (may_respond_on(message.response_topic)) return {{}, message.response_topic, message.correlation_data};
  warnings_.warn(
      fmt::format("no result can go to the response topic \"{}\"", printable(message.response_topic)));
  return {};
}

bool Router::is_guarded(const DisplayRunner& runner, const Route& route, std::string_view payload) {
  const auto command = parse_command(runner, route, payload);
  return command && std::ranges::any_of(command->changes, [](const display::Change& change) {
           return !change.setting || change.setting->guarded;
         });
}

bool Router::set(DisplayRunner& runner, const Route& route, std::string_view payload,
                 display::Envelope envelope, std::optional<display::Failure> rejection) {
  auto command = parse_command(runner, route, payload);
  if (!command) return false;
  if (!command->rejection) command->rejection = std::move(rejection);
  if (route.target != runner.config().id) command->group = route.target;
  envelope.transaction = std::move(command->envelope.transaction);
  command->envelope = std::move(envelope);
  runner.take(std::move(*command), payload);
  return true;
}

void Router::get(DisplayRunner& runner, const Route& route) {
  const auto& model = *runner.config().unit.model;
  if (!route.key || route.key == "state") {
    runner.get_all();
  } else if (const auto* setting = model.find(*route.key)) {
    runner.get(*setting);
  } else if (route.key == catalog::kScene) {
    runner.get_scene();
  } else if (route.target == runner.config().id) {
    warnings_.warn(runner.config().id + ": " + catalog::unknown_setting(model, *route.key));
  }
}

/// A wildcard would make the broker disconnect us, and a result must never pass for a command or a state.
bool Router::may_respond_on(const std::string& topic) const {
  if (mqtt::has_wildcard(topic) || topic.starts_with('$')) return false;
  if (parse_route(topics_.base, topic)) return false;
  if (topic.starts_with(topics_.discovery_prefix + '/') && topic.ends_with("/config")) return false;
  const auto id = first_level(topics_.base, topic);
  const auto* runner = find(id);
  if (!runner) return id != "bridge";
  const auto leaf = topic.substr(topic.rfind('/') + 1);
  const bool is_ours = runner->config().unit.model->find(leaf) || own_leaves().contains(leaf);
  return !is_ours || topic != topics_.display(id, leaf);
}

}  // namespace dell2mqtt::bridge
