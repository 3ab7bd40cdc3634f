#pragma once

#include <optional>
#include <string_view>

namespace dell2mqtt::bridge {

/// What a topic under the base asks for.
struct Route {
  enum class Verb { Set, Get };

  std::string_view target;  ///< A display or a group.
  std::optional<std::string_view> key;
  Verb verb = Verb::Set;
};

/// Nothing for a topic that is no command.
std::optional<Route> parse_route(std::string_view base, std::string_view topic);

/// The first level of a topic under the base, or nothing for any other topic.
std::string_view first_level(std::string_view base, std::string_view topic);

}  // namespace dell2mqtt::bridge
