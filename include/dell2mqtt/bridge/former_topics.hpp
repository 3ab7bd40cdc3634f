#pragma once

#include <map>
#include <string>

#include "dell2mqtt/bridge/displays.hpp"

namespace dell2mqtt::bridge {

/// What a change of the broker's or Home Assistant's keys leaves behind, and the bridge would no longer keep
/// true. It is put right at once, or at the next connection to that broker.
class FormerTopics {
 public:
  void note(const config::Config& former, const config::Config& next, const Displays& displays);
  /// For the broker that is connected.
  void put_right(const mqtt::Server& server, Outbox& outbox);

 private:
  mqtt::Server server_;
  std::map<std::string, std::string> payloads_;  ///< By topic.
};

}  // namespace dell2mqtt::bridge
