#pragma once

#include <memory>
#include <optional>

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "support/mosquitto.hpp"
#include "support/peer.hpp"
#include "support/simulator.hpp"

namespace dell2mqtt::test {

using Json = nlohmann::json;

inline const std::string kDiscovery = "homeassistant/device/dell2mqtt_den/config";

/// A real broker, a client that watches all of it, and the built program between them and the displays.
class Site : public testing::Test {
 protected:
  /// An entry for "displays". `more` is further keys, as in a flow map.
  static std::string display(const std::string& id, const std::string& model, const std::string& port,
                             const std::string& more = "");
  static std::string topic(const std::string& rest) { return "dell2mqtt/" + rest; }

  /// Writes the file for launch(). `head` is further top-level keys.
  void configure(const std::string& displays, const std::string& head = "");
  void launch(const Words& environment = {});
  /// The display "den" with quick polls, once it is online and the bridge is too.
  Simulator& start(const std::string& model, const Words& simulator_options = {},
                   const std::string& more = "");
  void await_online(const std::string& id = "den", const std::string& bridge_id = "den");

  /// Publishes under the base topic, and gives the display's next result, without its `display`.
  Json ask(const std::string& rest, const std::string& payload);
  /// The result's status, or its code.
  std::string outcome(const std::string& rest, const std::string& payload);

  /// The bridge must stop cleanly, which under the sanitizers also means without a leak.
  void TearDown() override;

  TempDir folder;
  Mosquitto broker;
  std::optional<Peer> peer{broker.port()};
  std::string server = broker.url();
  std::string file;
  std::optional<Simulator> simulator;
  std::optional<Process> bridge;
};

}  // namespace dell2mqtt::test
