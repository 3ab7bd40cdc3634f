#pragma once

#include <map>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/discovery/device.hpp"
#include "dell2mqtt/mqtt/client.hpp"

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

/// The last levels of the topics that the bridge itself has under each display, beside those of the settings.
inline const std::set<std::string, std::less<>>& own_leaves() {
  static const auto leaves = [] {
    std::set<std::string, std::less<>> all(catalog::kReservedKeys.begin(), catalog::kReservedKeys.end());
    all.emplace(discovery::kConnection);
    all.emplace(catalog::kScene);
    return all;
  }();
  return leaves;
}

/// Hands each command to its display, or to the members of its group.
class Router {
 public:
  explicit Router(const Topics& topics) : topics_(topics) {}

  void add(DisplayRunner& runner);
  void clear();
  DisplayRunner* find(std::string_view id) const;

  /// The subscriptions that bring every command. With wildcards, their number doesn't grow with the displays.
  std::vector<std::string> filters(bool with_wildcards) const;
  /// The ids of the displays and the groups.
  std::vector<std::string> targets() const;
  /// Whether it is a command for one of our displays or groups. Only those may be routed.
  bool takes(const mqtt::Message& message) const;
  /// With a `refusal`, a `set` gets that result, and doesn't run.
  void route(const mqtt::Message& message, const std::optional<display::Failure>& refusal);
  bool may_respond_on(const std::string& topic) const;

  /// The display with this id, or the members of this group, or none.
  std::span<DisplayRunner* const> members_of(std::string_view target) const;
  /// Whether the command has raw bytes or a guarded setting, also by way of a saved scene.
  static bool is_guarded(const DisplayRunner& runner, const Route& route, std::string_view payload);
  /// Every command goes through this, from MQTT or from the console. False if a group's member has none of
  /// its keys, and so gives no result. With a `rejection` it gets that result, and doesn't run.
  static bool set(DisplayRunner& runner, const Route& route, std::string_view payload,
                  display::Envelope envelope, std::optional<display::Failure> rejection = {});

 private:
  display::Envelope envelope_for(const mqtt::Message& message, const DisplayRunner& runner);
  void get(DisplayRunner& runner, const Route& route);

  const Topics& topics_;
  std::map<std::string, DisplayRunner*, std::less<>> displays_;
  std::map<std::string, std::vector<DisplayRunner*>, std::less<>> groups_;
  log::OnceEach warnings_;
};

}  // namespace dell2mqtt::bridge
