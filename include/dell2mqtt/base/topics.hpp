#pragma once

#include <string>
#include <string_view>

namespace dell2mqtt {

/// The names of one bridge's MQTT topics.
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
};

}  // namespace dell2mqtt
