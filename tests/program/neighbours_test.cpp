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
  const auto echo_until = [&](const std::function<bool()>& is_over) {
    return eventually([&] {
      const auto values = peer->payloads(topic("den/power_led"));
      for (; echoed < values.size(); ++echoed) peer->publish({topic("den/power_led/set"), values[echoed]});
      return is_over() && peer->count(topic("den/power_led")) == echoed;
    });
  };
  peer->publish({topic("den/power_led/set"), "ON"});
  ASSERT_TRUE(echo_until([&] { return count_of("a feedback loop", bridge->err()) > 0; }));

  const auto before = echoed;
  const auto results = peer->count(topic("den/result"));
  peer->publish({topic("den/power_led/set"), "OFF"});
  ASSERT_TRUE(echo_until([&] { return echoed > before && peer->count(topic("den/result")) >= results + 2; }));
  EXPECT_EQ(outcome("den/brightness/set", "1"), "ok");
  EXPECT_EQ(peer->count(topic("den/power_led")), before + 1);
  EXPECT_EQ(monitor.value("power_led"), "OFF");
  EXPECT_EQ(count_of("of dell2mqtt/den/power_led back to dell2mqtt/den/power_led/set", bridge->err()), 1U);
}

TEST_F(Neighbours, ABridgeUnderAnotherBaseTopicTakesADeviceOverOnlyOnceItsOwnerHasStopped) {
  start("p5524q");
  const Simulator garage("p5524q");
  const auto command =
      program({"run", "--port", garage.port(), "--model", "p5524q", "--id", "den", "--server", server});
  const std::string device = "homeassistant/device/dell2mqtt_den/config";
  for (const bool is_first_running : {true, false}) {
    if (!is_first_running) {
      ASSERT_EQ(bridge->stop(), 0);
    }
    Process second(command, {"DELL2MQTT_MQTT_BASE_TOPIC=garage"});
    ASSERT_TRUE(peer->sees("garage/bridge/den/availability", "online"));
    EXPECT_EQ(count_of("garage/den/power/set", peer->last(device)) == 0, is_first_running);
    if (is_first_running) {
      EXPECT_TRUE(second.says("the bridge at dell2mqtt/bridge/den has a display with this id"));
    }
    ASSERT_EQ(second.stop(), 0);
    ASSERT_TRUE(peer->sees("garage/bridge/den/availability", "offline"));
  }
  launch();
  await_online();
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
