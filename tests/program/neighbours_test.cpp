#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// Other programs on the same port or the same topics.
class Neighbours : public Site {};

TEST_F(Neighbours, AClientThatSendsEachValueBackIsNamedAndFedNoMore) {
  auto& monitor = start("p4317q");
  peer->forget();
  std::size_t echoed = 0;
  std::size_t sent = 0;
  for (const auto* value : {"1", "2", "3"}) {
    peer->publish({topic("den/contrast/set"), value});
    ++sent;
    // A value comes before its result, so with every result in, nothing more is on its way.
    ASSERT_TRUE(eventually([&] {
      const auto results = peer->count(topic("den/result"));
      const auto values = peer->payloads(topic("den/contrast"));
      for (; echoed < values.size(); ++echoed) peer->publish({topic("den/contrast/set"), values[echoed]});
      return results == sent + echoed;
    }));
    EXPECT_EQ(monitor.value("contrast"), value);
  }
  EXPECT_EQ(echoed, 6U);
  EXPECT_TRUE(bridge->says("of dell2mqtt/den/contrast back to dell2mqtt/den/contrast/set"));
}

TEST_F(Neighbours, ABridgeUnderAnotherBaseTopicTakesADeviceOverOnlyOnceItsOwnerHasStopped) {
  start("p5524q");
  const Simulator garage("p5524q");
  const auto command =
      program({"run", "--port", garage.port(), "--model", "p5524q", "--id", "den", "--server", server});
  const std::string device = "homeassistant/device/dell2mqtt_den/config";
  Process second(command, {"DELL2MQTT_MQTT_BASE_TOPIC=garage"});
  ASSERT_TRUE(peer->sees("garage/bridge/den/availability", "online"));
  EXPECT_THAT(peer->last(device), HasSubstr("dell2mqtt/den/power/set"));
  EXPECT_TRUE(second.says("the bridge at dell2mqtt/bridge/den has a display with this id"));
  ASSERT_EQ(bridge->stop(), 0);
  EXPECT_TRUE(eventually([&] { return count_of("garage/den/power/set", peer->last(device)) > 0; }));
  ASSERT_EQ(second.stop(), 0);
  ASSERT_TRUE(peer->sees("garage/bridge/den/availability", "offline"));
  launch();
  await_online();
  EXPECT_THAT(peer->last(device), HasSubstr("dell2mqtt/den/power/set"));
}

TEST_F(Neighbours, AProgramThatReadsThePortIsNamedByProbeAndByTheBridge) {
  auto& monitor = simulator.emplace("p5524q", Words{"--fault=silent"});
  std::optional<Process> reader(std::in_place, Words{"cat", monitor.port()});
  const auto cause =
      AllOf(HasSubstr("another program reads this port"), HasSubstr("cat"), Not(HasSubstr("cable")));
  EXPECT_THAT(run(program({"probe", monitor.port()})).err, cause);

  configure(display("den", "p5524q", monitor.port(), "silent_standby: true"));
  launch();
  ASSERT_TRUE(bridge->says("offline"));
  EXPECT_TRUE(eventually([&] { return testing::Value(peer->last(topic("den/connection")), cause); }));
  EXPECT_EQ(outcome("den/power/set", "ON"), "offline");
  EXPECT_THAT(peer->payloads(topic("den/power")), Not(testing::Contains("OFF")));

  reader.reset();
  monitor.tell("fault none");
  await_online();
  EXPECT_EQ(outcome("den/brightness/set", "1"), "ok");
}

}  // namespace
}  // namespace dell2mqtt::test
