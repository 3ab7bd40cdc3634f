#pragma once

#include <set>
#include <string>
#include <string_view>

namespace dell2mqtt {

/// The names of one bridge's MQTT topics, and its own on the broker.
struct Topics {
  std::string base = "dell2mqtt";
  std::string bridge_id{};
  std::string discovery_prefix = "homeassistant";
  std::string status_topic{};  ///< Home Assistant's, if the user has changed it.

  /// `leaf` is a setting's key, or "state", "result", "availability", "info" and so on.
  std::string display(std::string_view id, std::string_view leaf) const;
  std::string command(std::string_view id, std::string_view key) const;
  /// `leaf` is "availability", "health", "get" or "trial".
  std::string bridge(std::string_view leaf) const;
  std::string discovery(std::string_view id) const;
  /// Where Home Assistant may say that it has started. Its default doesn't move with the discovery prefix.
  std::set<std::string> homeassistant_status() const;
  std::string default_client_id() const;
};

}  // namespace dell2mqtt
