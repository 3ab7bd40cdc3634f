#include "dell2mqtt/bridge/router.hpp"

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {

void Router::add(Session& session) {
  displays_[session.config().id] = &session;
  for (const auto& group : session.config().groups) groups_[group].push_back(&session);
}

Session* Router::find(std::string_view id) const {
  const auto found = displays_.find(id);
  return found == displays_.end() ? nullptr : found->second;
}

std::vector<std::string> Router::filters() const {
  const auto& base = topics_.base;
  return {base + "/+/set", base + "/+/+/set", base + "/+/get", base + "/+/+/get"};
}

void Router::route(const mqtt::Message& message) {
  const auto route = parse_route(topics_.base, message.topic);
  if (!route) return;
  auto* display = find(route->target);
  const auto group = groups_.find(route->target);
  const bool is_set = route->verb == Route::Verb::Set;
  if ((!display && group == groups_.end()) || (is_set && message.payload.empty())) return;
  if (message.retain) {
    warn_once(fmt::format("ignoring the retained command on {0}; clear it with: mosquitto_pub -r -n -t {0}",
                          printable(message.topic, 200)));
    return;
  }
  for (auto* session : display ? std::span(&display, 1) : std::span(group->second)) {
    if (is_set) {
      set(*session, *route, message);
    } else {
      get(*session, *route);
    }
  }
}

void Router::set(Session& session, const Route& route, const mqtt::Message& message) {
  const auto& unit = session.display().store().unit();
  const auto audience =
      route.target == session.config().id ? display::Audience::Display : display::Audience::Group;
  auto command = route.key ? display::parse_set(unit, *route.key, message.payload, audience)
                           : display::parse_scene(unit, message.payload, audience);
  if (!command) return;
  if (may_respond_on(message.response_topic)) {
    command->envelope.response_topic = message.response_topic;
    command->envelope.correlation_data = message.correlation_data;
  } else {
    warn_once(
        fmt::format("no result can go to the response topic \"{}\"", printable(message.response_topic)));
  }
  session.submit(std::move(*command));
}

void Router::get(Session& session, const Route& route) {
  const auto& model = *session.config().unit.model;
  if (!route.key || route.key == "state") {
    session.get_all();
  } else if (const auto* setting = model.find(*route.key)) {
    session.get(*setting);
  } else if (route.target == session.config().id) {
    warn_once(session.config().id + ": " + display::unknown_setting(model, *route.key));
  }
}

/// A wildcard would cost us the connection, and a result must never pass for a command or a state.
bool Router::may_respond_on(const std::string& topic) const {
  if (topic.find_first_of("+#") != std::string::npos || topic.starts_with('$')) return false;
  if (parse_route(topics_.base, topic)) return false;
  if (topic.starts_with(topics_.discovery_prefix + '/') && topic.ends_with("/config")) return false;
  const auto id = first_level(topics_.base, topic);
  const auto* session = find(id);
  if (!session) return id != "bridge";
  const auto leaf = topic.substr(topic.rfind('/') + 1);
  const bool is_ours = session->config().unit.model->find(leaf) || catalog::is_reserved_key(leaf);
  return !is_ours || topic != topics_.display(id, leaf);
}

void Router::warn_once(const std::string& text) {
  constexpr std::size_t kMostWarnings = 100;
  if (warnings_.size() < kMostWarnings && warnings_.insert(text).second) log::warn("{}", text);
}

}  // namespace dell2mqtt::bridge
