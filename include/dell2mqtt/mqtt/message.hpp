#pragma once

#include <string>
#include <string_view>

namespace dell2mqtt::mqtt {

struct Message {
  std::string topic;
  std::string payload{};
  bool retain = false;
  int qos = 0;
  std::string response_topic{};  ///< MQTT 5 only, as is the next.
  std::string correlation_data{};

  // Only for a message that has come.
  bool has_subscription_id = false;
  /// The broker may have stored it before we subscribed, whatever its retain flag says.
  bool may_be_stored = false;
  /// The connection was held up, so it may have been sent long ago.
  bool may_be_late = false;
};

inline bool has_wildcard(std::string_view filter) {
  return filter.find_first_of("+#") != std::string_view::npos;
}

}  // namespace dell2mqtt::mqtt
