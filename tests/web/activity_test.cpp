#include "web/api/activity.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "bridge/whole_bridge.hpp"

namespace dell2mqtt::web {
namespace {

using bridge::DisplayTopics;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;
using testing::SizeIs;

/// The activity of "den", on the bridge's own clock.
class WatchedBridge : public bridge::WholeBridge, private bridge::Watcher {
 public:
  explicit WatchedBridge(const std::string& model = "7700fullhd")
      : WholeBridge({.models = {{"den", model}}, .display_keys = "allow: [raw], poll: {slow: 2}"}) {
    if (bridge) bridge->set_watcher(this);
  }
  ~WatchedBridge() override {
    if (bridge) bridge->set_watcher(nullptr);
  }
  WatchedBridge(const WatchedBridge&) = delete;
  WatchedBridge& operator=(const WatchedBridge&) = delete;

  Json entries() const { return activity_.all("den", loop.now()); }
  /// The newest first, each as `mqtt {"mute":"ON"} ok`.
  bridge::Texts all() const { return describe(entries()); }
  bridge::Texts news() const { return describe(activity_.outcomes("den", loop.now())); }

 private:
  static bridge::Texts describe(const Json& entries) {
    bridge::Texts lines;
    for (const auto& entry : entries) {
      lines.push_back(
          fmt::format("{} {} {}", entry.value("from", ""), dump(entry["values"]), entry.value("status", "")));
    }
    return lines;
  }

  void display_changed(const DisplayTopics& den) override { activity_.review("den", den.display()); }
  std::uint64_t command_taken(const DisplayTopics& den, const display::Command& command) override {
    return activity_.command_taken("den", command, den.display().store().unit(), loop.now());
  }
  void command_ended(const DisplayTopics& /*den*/, const display::Result& result) override {
    activity_.command_ended("den", result, loop.now());
  }
  void value_changed(const DisplayTopics& den, const catalog::Setting& setting) override {
    activity_.value_changed("den", den.display(), setting, loop.now());
  }
  void display_leaving(const DisplayTopics& /*den*/) override {}
  void reloaded() override {}
  void broker_changed() override {}

  Activity activity_;
};

TEST(Activity, TellsCommandsFromChangesOnTheDisplayItself) {
  for (const auto* model : {"7700fullhd", "1609wx", "p4317q", "p5524q"}) {
    WatchedBridge site(model);
    for (const auto* power : {"OFF", "ON"}) EXPECT_EQ(site.ask("den/power/set", power), "ok");
    EXPECT_EQ(site.ask("den/contrast/set", "up 2"), "ok");
    site.advance(1min);
    site.by_remote("contrast", 7);
    site.advance(1min);
    EXPECT_THAT(site.all(), ElementsAre(R"(display {"contrast":7} ok)", R"(mqtt {"contrast":"up 2"} ok)",
                                        R"(mqtt {"power":"ON"} ok)", R"(mqtt {"power":"OFF"} ok)"))
        << model;
  }
}

TEST(Activity, AStandbyButtonIsNoChangeOnTheDisplayItself) {
  WatchedBridge site("p4317q");
  EXPECT_EQ(site.ask("den/standby/set", "PRESS"), "ok");
  site.advance(1min);
  EXPECT_THAT(site.all(), ElementsAre(R"(mqtt {"standby":"PRESS"} ok)"));
}

TEST(Activity, ADragIsOneEntryWhetherItWorksOrFails) {
  WatchedBridge site;
  const auto drag = [&](int from) {
    for (int value = from; value < from + 100; ++value) {
      site.send("den/brightness/set", std::to_string(value));
      site.advance(20ms);
    }
    site.advance(1min);
  };
  EXPECT_EQ(site.ask("den/mute/set", "ON"), "ok");
  drag(1);
  drag(1000);
  EXPECT_THAT(site.all(), ElementsAre(R"(mqtt {"brightness":null} error)", R"(mqtt {"brightness":100} ok)",
                                      R"(mqtt {"mute":"ON"} ok)"));
  EXPECT_EQ(site.entries()[0]["count"], 100);
  EXPECT_EQ(site.entries()[1]["count"], 100);
}

TEST(Activity, ASuccessAndARejectionDontHideEachOther) {
  WatchedBridge site;
  EXPECT_EQ(site.ask("den/volume/set", "500"), "invalid_value");
  EXPECT_THAT(site.news(), SizeIs(1));
  EXPECT_EQ(site.ask("den/volume/set", "5"), "ok");
  EXPECT_THAT(site.all(), ElementsAre(R"(mqtt {"volume":5} ok)", R"(mqtt {"volume":null} error)"));
  EXPECT_THAT(site.news(), IsEmpty());
  EXPECT_EQ(site.ask("den/volume/set", "500"), "invalid_value");
  EXPECT_THAT(site.all(), SizeIs(3));
}

TEST(Activity, KeepsTheLastFifty) {
  WatchedBridge site;
  for (int value = 1; value <= 60; ++value) {
    site.send("den/contrast/set", std::to_string(value));
    site.advance(10s);
  }
  ASSERT_THAT(site.all(), SizeIs(50));
  EXPECT_EQ(site.all().back(), R"(mqtt {"contrast":11} ok)");
}

TEST(Activity, MasksSecretsAndRawBytes) {
  WatchedBridge site;
  site.ask("den/password/set", "K7QZ");
  site.ask("den/password/set", "K7QZ is too long for it");
  site.ask("den/set", R"({"password": "K7QZ", "pasword": "K7QZ"})");
  site.ask("den/raw/set", "4B 37 51 5A");
  EXPECT_THAT(site.all(), SizeIs(4));
  for (const auto* secret : {"K7QZ", "4B 37"}) EXPECT_THAT(dump(site.entries()), Not(HasSubstr(secret)));
}

TEST(Activity, EachFailureOfASceneStandsUntilItsOwnKeyChangesOrAnHourHasPassed) {
  WatchedBridge site;
  for (const auto* fault : {"refuse=tint", "refuse=contrast"}) site.displays.at("den").faults().set(fault);
  EXPECT_EQ(site.ask("den/set", R"({"tint": 1, "contrast": 2, "volume": 3})"), "refused");
  EXPECT_THAT(site.entries()[0]["failures"], SizeIs(2));
  site.displays.at("den").faults().set("none");
  EXPECT_EQ(site.ask("den/tint/set", "1"), "ok");
  EXPECT_EQ(dump(site.entries()[1]["standing"]), R"(["contrast"])");
  EXPECT_THAT(site.news(), SizeIs(1));
  site.advance(1h);
  EXPECT_THAT(site.news(), IsEmpty());
}

TEST(Activity, AFailureForWantOfPowerEndsWhenTheDisplayIsOn) {
  WatchedBridge site;
  EXPECT_EQ(site.ask("den/power/set", "OFF"), "ok");
  EXPECT_EQ(site.ask("den/contrast/set", "7"), "not_on");
  site.send("den/power/set", "ON");
  site.advance(100ms);
  EXPECT_THAT(site.news(), ElementsAre(R"(mqtt {"power":"ON"} waiting)", R"(mqtt {"contrast":7} error)"));
  site.advance(2min);
  EXPECT_THAT(site.news(), IsEmpty());
}

TEST(Activity, WhatAKeyOfTheRemoteOrAToggleLeadsToIsListedWithIt) {
  WatchedBridge site;
  for (int press = 0; press < 3; ++press) {
    EXPECT_EQ(site.ask("den/volume_up/set", "PRESS"), "ok");
    site.advance(1s);
  }
  site.advance(1min);
  EXPECT_EQ(site.ask("den/power/set", "toggle"), "ok");
  EXPECT_THAT(site.all(), ElementsAre(R"(mqtt {"power":"TOGGLE"} ok)", R"(mqtt {"volume_up":"PRESS"} ok)"));
  EXPECT_EQ(site.entries()[0]["afterwards"]["power"], "OFF");
  EXPECT_EQ(dump(site.entries()[1]["afterwards"]), R"({"volume":13})");
}

TEST(Activity, TheRemotesPowerKeyIsNeverPutDownToACommandAndScenesStayApart) {
  WatchedBridge site;
  for (const auto* scene : {R"({"source": "VGA-B", "volume": 1})", R"({"source": "VGA-A", "volume": 2})"})
    EXPECT_EQ(site.ask("den/set", scene), "ok");
  site.by_remote("status", "standby");
  site.advance(1min);
  ASSERT_THAT(site.all(), SizeIs(3));
  EXPECT_EQ(site.all().front(), R"(display {"power":"OFF"} ok)");
}

}  // namespace
}  // namespace dell2mqtt::web
