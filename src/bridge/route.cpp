#include "dell2mqtt/bridge/route.hpp"

namespace dell2mqtt::bridge {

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

}  // namespace dell2mqtt::bridge
