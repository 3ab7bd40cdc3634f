#pragma once

#include <map>
#include <string>
#include <vector>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/route.hpp"
#include "dell2mqtt/bridge/session.hpp"
#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {

/// Hands each command to its display, or to the members of its group.
class Router {
 public:
  explicit Router(const Topics& topics) : topics_(topics) {}

  void add(Session& session);
  Session* find(std::string_view id) const;

  /// The subscriptions that bring every command. With wildcards, their number doesn't grow with the displays.
  std::vector<std::string> filters(bool with_wildcards) const;
  /// Whether it is a command for one of our displays or groups. Only those may be routed.
  bool takes(const mqtt::Message& message) const;
  void route(const mqtt::Message& message);
  bool may_respond_on(const std::string& topic) const;

 private:
  void set(Session& session, const Route& route, const mqtt::Message& message);
  void get(Session& session, const Route& route);

  const Topics& topics_;
  std::map<std::string, Session*, std::less<>> displays_;
  std::map<std::string, std::vector<Session*>, std::less<>> groups_;
  log::OnceEach warnings_;
};

}  // namespace dell2mqtt::bridge
