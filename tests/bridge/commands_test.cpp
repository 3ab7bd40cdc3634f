#include "bridge/whole_bridge.hpp"

namespace dell2mqtt::bridge {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::SizeIs;

TEST(EveryCommand, RunsThoughItGoesToAndFroAtASteadyPace) {
  struct Case {
    std::string model;
    std::string key;
    Texts values;
    Duration pause;
  };
  for (const auto& [model, key, values, pause] :
       {Case{"p5524q", "mute", {"ON", "OFF"}, 2s}, Case{"p4317q", "power", {"OFF", "ON"}, 1500ms}}) {
    WholeBridge site({.models = {{"den", model}}});
    for (std::size_t round = 0; round < 13; ++round) {
      site.send("den/" + key + "/set", values[round % 2]);
      site.advance(pause);
      EXPECT_EQ(site.real(key), values[round % 2]);
      EXPECT_EQ(site.shown("den/" + key), values[round % 2]);
    }
    EXPECT_EQ(site.outcomes(), Texts(13, "ok"));
    EXPECT_EQ(site.logged("loop"), 0U);
  }
}

TEST(EveryCommand, RunsThoughItsValuesGoRoundAndRound) {
  WholeBridge site;
  for (int round = 0; round < 70; ++round) {
    site.send("den/brightness/set", std::to_string(round % 20 + 1));
    site.advance(205ms);
  }
  EXPECT_THAT(site.changes["den"], SizeIs(70));
  EXPECT_THAT(site.published["den/brightness"], SizeIs(70));
  EXPECT_EQ(site.logged("loop"), 0U);
}

TEST(EveryCommand, RunsWhateverComesOnInfo) {
  for (const bool is_our_own : {false, true}) {
    WholeBridge site;
    for (int round = 0; round < 11; ++round) site.send("den/info", is_our_own ? site.shown("den/info") : "x");
    EXPECT_EQ(site.ask("den/brightness/set", "9"), "ok");
    EXPECT_EQ(site.logged("round in a loop"), is_our_own ? 1U : 0U);
  }
}

TEST(EveryCommand, RunsAsALinkComesUpUnlessTheUserHasNamedThatLink) {
  WholeBridge site({.head = "mqtt: {links: [attic]}"});
  for (const auto* link : {"pi.sensors", "pi.sensors", "pi.attic"}) {
    site.broker.publish({fmt::format("$SYS/broker/connection/{}/state", link), "1"});
    site.send("den/brightness/set", "9", 1);
    site.advance(1s);
    site.send("den/contrast/set", "9", 0, true);
    site.advance(1s);
  }
  EXPECT_THAT(site.outcomes(), ElementsAre("ok", "ok", "ok", "ok", "offline", "offline"));
  EXPECT_THAT(site.shown("den/last_error"), HasSubstr("link pi.attic has just come up"));
  EXPECT_EQ(site.logged("pi.sensors is not in mqtt.links"), 1U);
  EXPECT_EQ(site.logged("pi.attic is in mqtt.links"), 1U);
}

TEST(EveryCommand, RunsIfANamedLinkWasUpAlready) {
  WholeBridge site(
      {.head = "mqtt: {links: [attic]}", .retained = {{"$SYS/broker/connection/pi.attic/state", "1"}}});
  EXPECT_EQ(site.logged("pi.attic is in mqtt.links"), 1U);
  site.send("den/brightness/set", "9", 1, true);
  site.advance(1s);
  EXPECT_THAT(site.outcomes(), ElementsAre("ok"));
}

TEST(EveryCommand, HasItsWholeTimeOnADisplayThatIsDeafAfterIt) {
  for (Duration deaf = 2s; deaf < 3s; deaf += 100ms) {
    WholeBridge site({.display_keys = "poll: {fast: 10}"});
    auto& display = site.displays.at("den");
    loop::Timer hears_again(site.loop, [&] { display.faults().silent = false; });
    display.device().on_change = [&](const auto& /*setting*/, const auto& /*value*/) {
      site.loop.post([&] { display.faults().silent = true; });
      hears_again.after(deaf);
    };
    EXPECT_EQ(site.ask("den/source/set", "VGA"), "ok") << to_seconds(deaf);
    EXPECT_EQ(site.shown("den/source"), "VGA");
  }
}

TEST(EveryCommand, InASceneRunsOnTheRightSideOfAToggle) {
  WholeBridge site;
  EXPECT_EQ(site.ask("den/set", R"({"power": "toggle", "brightness": 74})"), "ok");
  EXPECT_EQ(site.ask("den/set", R"({"power": "toggle", "brightness": 73})"), "ok");
  std::erase_if(site.changes["den"], [](const std::string& change) { return change.starts_with("status"); });
  EXPECT_THAT(site.changes["den"], ElementsAre("brightness=74", "power=OFF", "power=ON", "brightness=73"));
}

TEST(EveryCommand, ThatWaitedForAWarmUpKeepsTheOrderOfItsToggles) {
  WholeBridge site({.models = {{"den", "7700fullhd"}}});
  ASSERT_EQ(site.ask("den/power/set", "OFF"), "ok");
  site.send("den/power/set", "ON");
  site.advance(1s);
  site.send("den/set", R"({"power": "toggle", "brightness": 74})");
  site.send("den/contrast/set", "9");
  site.send("den/power/set", "toggle");
  site.advance(1min);
  EXPECT_THAT(site.outcomes(), testing::AllOf(SizeIs(5), Each("ok")));
  EXPECT_EQ(site.real("power") + site.real("brightness") + site.real("contrast"), "ON749");
}

TEST(AnotherBridge, ThatHasTheDeviceLeavesItToOursWhenItStops) {
  const std::string device = "homeassistant/device/dell2mqtt_den/config";
  WholeBridge other({.head = "mqtt: {base_topic: garage}"});
  WholeBridge site({.retained = other.broker.retained});
  EXPECT_THAT(site.broker.retained[device], HasSubstr("garage/den/power/set"));
  EXPECT_THAT(site.shown("den/last_error"), HasSubstr("garage/bridge/den"));
  site.broker.publish({"garage/bridge/den/availability", "offline", true});
  site.advance(9s);
  EXPECT_THAT(site.broker.retained[device], HasSubstr("dell2mqtt/den/power/set"));
  EXPECT_EQ(site.shown("den/last_error"), "None");
}

TEST(AnotherBridge, ThatOnlyRestartsKeepsTheDevice) {
  WholeBridge other({.head = "mqtt: {base_topic: garage}"});
  WholeBridge site({.retained = other.broker.retained});
  for (const auto* availability : {"offline", "online", "offline", "online", "online", "online"}) {
    site.broker.publish({"garage/bridge/den/availability", availability, true});
    site.advance(5s);
  }
  EXPECT_THAT(site.broker.retained["homeassistant/device/dell2mqtt_den/config"],
              HasSubstr("garage/den/power/set"));
}

TEST(AnotherClient, ThatKeepsOverwritingAValueHasItPutRightWithinTwoSeconds) {
  WholeBridge site;
  for (int round = 0; round < 20; ++round) {
    site.send("den/brightness", "3", 0, true);
    site.advance(2s);
    EXPECT_EQ(site.shown("den/brightness"), site.real("brightness"));
  }
}

}  // namespace
}  // namespace dell2mqtt::bridge
