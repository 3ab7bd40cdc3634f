#pragma once

#include <string>
#include <string_view>

namespace dell2mqtt {

/// The names of one bridge's MQTT topics, and its own on the broker.
struct Topics {
  std::string base = "dell2mqtt";
  std::string bridge_id{};
  std::string discovery_prefix = "homeassistant";

  /// `leaf` is a setting's key, or "state", "result", "availability", "info", "signal" or "last_error".
  std::string display(std::string_view id, std::string_view leaf) const;
  std::string command(std::string_view id, std::string_view key) const;
  /// `leaf` is "availability" or "health".
  std::string bridge(std::string_view leaf) const;
  std::string discovery(std::string_view id) const;
  std::string homeassistant_status() const;
  /// Other commands add to it, so that they never knock the bridge off the broker.
  std::string client_id() const;
};

}  // namespace dell2mqtt
