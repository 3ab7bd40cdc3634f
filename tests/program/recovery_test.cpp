#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "program/site.hpp"
#include "support/proxy.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using Recovery = Site;

TEST_F(Recovery, ACleanStopMarksBothOfflineAndACrashOnlyTheBridge) {
  for (const int signal : {SIGTERM, SIGINT, SIGKILL}) {
    start("p5524q");
    EXPECT_EQ(bridge->stop(signal), signal == SIGKILL ? 128 + SIGKILL : 0);
    EXPECT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
    EXPECT_EQ(retained(broker.port()).at(topic("den/availability")),
              signal == SIGKILL ? "online" : "offline");
  }
  bridge.reset();
}

TEST_F(Recovery, ACommandUnderWayGetsItsResultAtAStop) {
  start("1609wx", {"--standby"});
  peer->publish({topic("den/power/set"), "ON"});
  ASSERT_TRUE(peer->sees(topic("den/power"), "ON"));
  EXPECT_EQ(bridge->stop(), 0);
  EXPECT_THAT(peer->await(topic("den/result"), 0).payload, HasSubstr("the bridge is stopping"));
}

TEST_F(Recovery, ThePortVanishesAndReturnsManyTimes) {
  start("1609wx");
  const auto descriptors = bridge->open_descriptors();
  constexpr std::size_t kTimes = 15;
  for (std::size_t i = 0; i < kTimes; ++i) {
    simulator->tell("unplug");
    ASSERT_TRUE(peer->sees(topic("den/availability"), "offline"));
    EXPECT_EQ(outcome("den/menu/set", "PRESS"), "offline");
    simulator->tell("plug");
    await_online();
    EXPECT_EQ(outcome("den/volume/set", std::to_string(i)), "ok");
  }
  EXPECT_THAT(simulator->process().out(), Not(HasSubstr("pressed")));
  EXPECT_LE(bridge->open_descriptors(), descriptors);
  EXPECT_EQ(count_of("den: offline", bridge->err()), kTimes);
  EXPECT_THAT(bridge->err(), Not(HasSubstr("no such port"))) << "that is the same cause";
}

TEST_F(Recovery, TheBrokerIsKilledDuringCommandsManyTimes) {
  start("1609wx");
  const auto descriptors = bridge->open_descriptors();
  constexpr std::size_t kTimes = 6;
  for (std::size_t i = 1; i <= kTimes; ++i) {
    peer->publish({topic("den/set"), fmt::format(R"({{"v_keystone": {}, "menu": "PRESS"}})", i % 2 * 20)});
    ASSERT_TRUE(
        eventually([&] { return simulator->value("v_keystone") != std::to_string((i + 1) % 2 * 20); }));
    broker.kill();
    peer.reset();
    ASSERT_TRUE(eventually([&] { return count_of("pressed menu", simulator->process().out()) >= i; }));
    broker.start();
    peer.emplace(broker.port());
    await_online();
    EXPECT_TRUE(peer->sees(topic("den/v_keystone"), std::to_string(i % 2 * 20)));
    peer->await("homeassistant/device/dell2mqtt_den/config", 0);
  }
  EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  EXPECT_EQ(count_of("pressed menu", simulator->process().out()), kTimes);
  EXPECT_LE(bridge->open_descriptors(), descriptors);
}

TEST_F(Recovery, ALateBrokerAndAMissingDisplayStopNothing) {
  peer.reset();
  broker.kill();
  simulator.emplace("p5524q");
  configure(display("gone", "1609wx", folder / "nothing") + display("den", "p5524q", simulator->port()));
  launch();
  ASSERT_TRUE(bridge->says("is the broker running"));
  ASSERT_TRUE(bridge->says("den: online"));
  broker.start();
  peer.emplace(broker.port());
  await_online("den", "gone");
  EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  EXPECT_EQ(count_of("there is no such port", bridge->err()), 1U);
}

TEST_F(Recovery, StopsCleanlyWhileTheBrokerIsMute) {
  Proxy proxy(broker.port());
  proxy.stalled = true;
  server = fmt::format("127.0.0.1:{}", proxy.port());
  configure(display("den", "1609wx", folder / "nothing"));
  launch();
  ASSERT_TRUE(eventually([&] { return proxy.connections() > 0; }));
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Recovery, ASilentDisplayGoesOfflineAndReturns) {
  start("7700fullhd", {}, "timeout: 0.3");
  simulator->tell("fault silent");
  EXPECT_TRUE(peer->sees(topic("den/availability"), "offline"));
  EXPECT_TRUE(bridge->says("no answer at 19200 baud, though there was one before"));
  simulator->tell("set volume 3");
  simulator->tell("fault none");
  EXPECT_TRUE(peer->sees(topic("den/volume"), "3"));
}

TEST_F(Recovery, CommandsLandThroughLineFaults) {
  start("p4317q",
        {"--fault", "lost=0.05", "--fault", "damaged=0.05", "--fault", "split=0.2", "--fault", "noise=0.2",
         "--fault", "doubled=0.1"},
        "timeout: 0.2");
  for (int value = 0; value < 30; ++value) {
    // Three losses in a row are a true outage.
    await_online();
    if (outcome("den/contrast/set", std::to_string(value)) != "ok") continue;
    EXPECT_EQ(simulator->value("contrast"), std::to_string(value));
  }
  EXPECT_GT(count_of("\"ok\"", join(peer->payloads(topic("den/result")))), 15U);
}

TEST_F(Recovery, AStalledBrokerLosesNothingOfAnAnnouncement) {
  constexpr int kDisplays = 300;
  Proxy proxy(broker.port());
  server = fmt::format("127.0.0.1:{}", proxy.port());
  simulator.emplace("p5524q");
  auto displays = display("den", "p5524q", simulator->port());
  for (int i = 0; i < kDisplays; ++i) {
    displays += display(fmt::format("d{}", i), "7700fullhd", folder / std::to_string(i));
  }
  configure(displays);
  peer.emplace(broker.port(), topic("+/availability"));
  launch();
  ASSERT_TRUE(peer->sees(topic("den/availability"), "online"));
  proxy.stalled = true;
  // Long enough for every buffer on the way to fill: the display goes on being polled meanwhile.
  const auto polls = simulator->count_requests("EB 20 AF");
  ASSERT_TRUE(eventually([&] { return simulator->count_requests("EB 20 AF") > polls + 2; }));
  simulator->tell("set volume 77");
  proxy.stalled = false;

  EXPECT_TRUE(
      Peer(broker.port(), topic("bridge/den/availability")).sees(topic("bridge/den/availability"), "online"));
  EXPECT_EQ(retained(broker.port(), "homeassistant/#").size(), kDisplays + 1U);
  EXPECT_EQ(retained(broker.port(), topic("+/lamp_hours")).size(), kDisplays + 0U);
  EXPECT_TRUE(Peer(broker.port(), topic("den/volume")).sees(topic("den/volume"), "77"));
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Recovery, ADisplayThatLeftTheConfigurationIsMarkedOffline) {
  const Simulator others("p5524q", {"--count", "3"});
  const auto entry = [&](const std::string& id, std::size_t index) {
    return display(id, "p5524q", others.ports()[index]);
  };
  configure(entry("foreign", 2));
  const Process foreign(program({"run", "--config", file}));
  await_online("foreign", "foreign");

  // The second time it is the first display that leaves, and the bridge's id with it.
  for (const auto& [stays, leaves] : {std::pair<std::string, std::string>{"one", "two"}, {"two", "one"}}) {
    configure(entry("one", 0) + entry("two", 1));
    launch();
    await_online("two", "one");
    bridge->stop(SIGKILL);
    ASSERT_TRUE(peer->sees(topic("bridge/one/availability"), "offline"));
    configure(entry(stays, 0));
    launch();
    EXPECT_TRUE(bridge->says("dell2mqtt forget " + leaves));
    EXPECT_TRUE(peer->sees(topic(leaves + "/availability"), "offline"));
    EXPECT_EQ(bridge->stop(), 0);
    ASSERT_TRUE(peer->sees(topic("bridge/" + stays + "/availability"), "offline"));
  }
  EXPECT_THAT(peer->payloads(topic("foreign/availability")), testing::Not(testing::Contains("offline")));
}

}  // namespace
}  // namespace dell2mqtt::test
