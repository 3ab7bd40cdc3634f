#pragma once

#include <gmock/gmock.h>

#include "bridge/memory_broker.hpp"
#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/simulator/paced_display.hpp"

namespace dell2mqtt::bridge {

using Texts = std::vector<std::string>;

struct WholeBridgeSetup {
  /// Each display's id and model. All are in the group "all".
  std::map<std::string, std::string> models{{"den", "p4317q"}};
  std::string display_keys{};  ///< As in a flow map.
  std::string head{};          ///< Top-level keys.
  std::map<std::string, std::string> retained{};
};

/// A Bridge between a broker in memory and simulated displays, on a clock that the test moves. Topics are
/// given without the base topic.
class WholeBridge {
 public:
  /// A client that sends each value of "den/<key>" back to its set topic. The key "state" goes to "den/set".
  struct Flow {
    std::string key{};
    Duration delay = 5ms;
    bool only_changes = false;  ///< As an automation that waits for a change of state.
    int copies = 1;
  };

  struct Publication {
    Time at;
    std::string payload;
  };

  /// It has announced all, and has been left alone for 5 s.
  explicit WholeBridge(const WholeBridgeSetup& setup = {});

  void advance(Duration duration) { loop.advance(duration); }
  void send(const std::string& topic, const std::string& payload, int qos = 0, bool retain = false);
  /// As a script does: sends to a display, and waits for its next result. Gives the status or the code.
  std::string ask(const std::string& topic, const std::string& payload);
  /// Nothing more is sent after that time, and each command to "den" has had its one result.
  void expect_at_rest(Duration after = 10s);

  /// The status or the code of each result.
  Texts outcomes(const std::string& id = "den");
  std::string shown(const std::string& topic) { return broker.retained["dell2mqtt/" + topic]; }
  std::string real(const std::string& key, const std::string& id = "den");
  void by_remote(const std::string& key, const catalog::Value& value);
  /// How many lines of the log, since it began, have this text.
  std::size_t logged(const std::string& text) const;

  loop::Loop loop{Time() + 1h};
  MemoryBroker broker{loop};
  std::map<std::string, simulator::PacedDisplay> displays;
  std::map<std::string, Texts> changes;  ///< That each display has undergone, as "brightness=60".
  std::map<std::string, std::vector<Publication>> published;
  Flow flow;
  std::size_t commands = 0;
  std::optional<Bridge> bridge;

 private:
  void take(const mqtt::Message& message);
  void send_echoes();

  catalog::Catalog catalog_;
  std::string log_mark_;
  std::multimap<Time, std::pair<std::string, std::string>> echoes_;
  loop::Timer echo_timer_{loop, [this] { send_echoes(); }};
};

}  // namespace dell2mqtt::bridge
