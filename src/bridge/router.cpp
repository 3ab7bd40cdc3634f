#include "dell2mqtt/bridge/router.hpp"

#include <set>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/bridge/own_leaves.hpp"

namespace dell2mqtt::bridge {

void Router::add(DisplayRunner& session) {
  displays_[session.config().id] = &session;
  for (const auto& group : session.config().groups) groups_[group].push_back(&session);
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
  const auto add = [&](const std::string& target, const DisplayRunner& session) {
    for (const auto* leaf : {"set", "get", "raw/set", "state/get"})
      topics.insert(topics_.display(target, leaf));
    for (const auto& setting : session.config().unit.model->settings) {
      if (setting.writable()) topics.insert(topics_.command(target, setting.key));
      if (setting.has_state()) topics.insert(topics_.display(target, setting.key) + "/get");
    }
  };
  for (const auto& [id, session] : displays_) {
    add(id, *session);
    for (const auto& group : session->config().groups) add(group, *session);
  }
  return {topics.begin(), topics.end()};
}

std::vector<std::string> Router::targets() const {
  std::vector<std::string> targets;
  targets.reserve(displays_.size() + groups_.size());
  for (const auto& [id, session] : displays_) targets.push_back(id);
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
  for (auto* session : members_of(route->target)) {
    if (route->verb == Route::Verb::Set) {
      set(*session, *route, message.payload, envelope_for(message, *session), refusal);
    } else {
      get(*session, *route);
    }
  }
}

display::Envelope Router::envelope_for(const mqtt::Message& message, const DisplayRunner& session) {
  if (message.response_topic == topics_.display(session.config().id, "result"))
    return {.correlation_data = message.correlation_data};
  if (may_respond_on(message.response_topic)) return {{}, message.response_topic, message.correlation_data};
  warnings_.warn(
      fmt::format("no result can go to the response topic \"{}\"", printable(message.response_topic)));
  return {};
}

bool Router::set(DisplayRunner& session, const Route& route, std::string_view payload,
                 display::Envelope envelope, std::optional<display::Failure> rejection) {
  const auto& unit = session.display().store().unit();
  const auto audience =
      route.target == session.config().id ? display::Audience::Display : display::Audience::Group;
  auto command = route.key ? display::parse_set(unit, *route.key, payload, audience)
                           : display::parse_scene(unit, payload, audience);
  if (!command) return false;
  if (!command->rejection) command->rejection = std::move(rejection);
  envelope.transaction = std::move(command->envelope.transaction);
  command->envelope = std::move(envelope);
  session.take(std::move(*command), payload);
  return true;
}

void Router::get(DisplayRunner& session, const Route& route) {
  const auto& model = *session.config().unit.model;
  if (!route.key || route.key == "state") {
    session.get_all();
  } else if (const auto* setting = model.find(*route.key)) {
    session.get(*setting);
  } else if (route.target == session.config().id) {
    warnings_.warn(session.config().id + ": " + display::unknown_setting(model, *route.key));
  }
}

/// A wildcard would cost us the connection, and a result must never pass for a command or a state.
bool Router::may_respond_on(const std::string& topic) const {
  if (mqtt::has_wildcard(topic) || topic.starts_with('$')) return false;
  if (parse_route(topics_.base, topic)) return false;
  if (topic.starts_with(topics_.discovery_prefix + '/') && topic.ends_with("/config")) return false;
  const auto id = first_level(topics_.base, topic);
  const auto* session = find(id);
  if (!session) return id != "bridge";
  const auto leaf = topic.substr(topic.rfind('/') + 1);
  const bool is_ours = session->config().unit.model->find(leaf) || own_leaves().contains(leaf);
  return !is_ours || topic != topics_.display(id, leaf);
}

}  // namespace dell2mqtt::bridge
