#pragma once

#include <string>

namespace dell2mqtt::mqtt {

struct Message {
  std::string topic;
  std::string payload{};
  bool retain = false;
  int qos = 0;
  std::string response_topic{};  ///< MQTT 5 only, as is the next.
  std::string correlation_data{};
};

}  // namespace dell2mqtt::mqtt
