#include <nlohmann/json.hpp>

#include "bridge/whole_bridge.hpp"

namespace dell2mqtt::bridge {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

WholeBridgeSetup cinema() {
  return {.models = {{"den", "7700fullhd"}}, .display_keys = R"(sources: {HDMI-A: Apple TV}, scenes: {
    Film night: {power: ON, source: Apple TV, video_mode: Movie, brightness: 30},
    Game: {source: HDMI-B, video_mode: Bright},
    Dim: {brightness: 30}})"};
}

TEST(SavedScene, IsRecalledFromStandbyWithOneResultThatFollowsItsTopic) {
  WholeBridge site(cinema());
  EXPECT_EQ(site.shown("den/scene"), "None");
  EXPECT_THAT(site.shown("den/info"), HasSubstr(R"("scenes":["Film night","Game","Dim"])"));
  EXPECT_EQ(site.ask("den/power/set", "OFF"), "ok");
  site.published.clear();
  EXPECT_EQ(site.ask("den/scene/set", " 'film_NIGHT' "), "ok");
  EXPECT_EQ(site.shown("den/scene"), "Film night");
  site.advance(1min);
  ASSERT_EQ(site.published["den/result"].size(), 1U);
  EXPECT_EQ(site.published["den/result"][0].payload,
            R"({"status":"ok","data":{"scene":"Film night","brightness":30,"power":"ON","source":"Apple TV",)"
            R"("video_mode":"Movie"},"display":"den"})");
  EXPECT_EQ(site.published["den/scene"].size(), 1U);
  EXPECT_THAT(site.shown("den/state"), Not(HasSubstr("scene")));
}

TEST(SavedScene, GivesWayToTheOtherKeysOfItsCommand) {
  WholeBridge site(cinema());
  const auto source = site.real("source");
  EXPECT_EQ(site.ask("den/set", R"({"scene": "Film night", "brightness": 5, "volume": 5, "source": null})"),
            "ok");
  EXPECT_THAT(
      (Texts{site.real("video_mode"), site.real("brightness"), site.real("volume"), site.real("source")}),
      ElementsAre("Movie", "5", "5", source));
  EXPECT_EQ(site.shown("den/scene"), "None");
}

TEST(SavedScene, WithAWrongNameSendsNothingAndListsTheRightOnes) {
  WholeBridge site(cinema());
  EXPECT_EQ(site.ask("den/set", R"({"scene": "Flim", "volume": 5})"), "invalid_value");
  EXPECT_EQ(site.shown("den/last_error"), R"(scene takes Film night, Game, Dim, not "Flim")");
  for (const auto* payload : {"None", R"({"brightness": 1})", "\xFF"})
    EXPECT_EQ(site.ask("den/scene/set", payload), "invalid_value") << payload;
  EXPECT_EQ(site.ask("den/set", R"({"scene": {"New": {"volume": 1}}})"), "invalid_value");
  EXPECT_EQ(site.ask("den/set", "game"), "invalid_value");
  EXPECT_THAT(site.shown("den/last_error"), HasSubstr(R"(send {"scene":"Game"})"));
  EXPECT_THAT(site.changes["den"], IsEmpty());
}

TEST(SavedScene, IsNamedWhileTheDisplayHasItsValuesAndTheLastRecalledComesFirst) {
  WholeBridge site(cinema());
  for (const auto* name : {"Film night", "Dim", "Film night"}) {
    EXPECT_EQ(site.ask("den/scene/set", name), "ok");
    EXPECT_EQ(site.shown("den/scene"), name);
  }
  for (const auto& [key, value, scene] :
       std::vector<std::tuple<std::string, catalog::Value, std::string>>{{"source", "VGA-A", "Dim"},
                                                                         {"brightness", 31, "None"},
                                                                         {"source", "HDMI-A", "None"},
                                                                         {"brightness", 30, "Film night"}}) {
    site.by_remote(key, value);
    site.advance(1min);
    EXPECT_EQ(site.shown("den/scene"), scene);
  }
  site.published.clear();
  site.send("den/scene/get", "");
  site.advance(10s);
  EXPECT_EQ(site.published["den/scene"].size(), 1U);
}

TEST(SavedScene, ThatWasNamedBeforeARestartStillComesFirst) {
  WholeBridge site({.display_keys = "scenes: {A: {power: ON}, B: {power: ON}}",
                    .retained = {{"dell2mqtt/den/scene", "B"}}});
  EXPECT_EQ(site.shown("den/scene"), "B");
}

TEST(SavedScene, NextMovesOnAtEachPressThoughOneIsWaitingOrFails) {
  WholeBridge site({.display_keys = "scenes: {A: {brightness: 1}, B: {contrast: 2}, C: {brightness: 3}}"});
  for (const auto& [payload, scene] : {std::pair{"previous", "C"}, {"next", "A"}, {"previous", "C"}}) {
    EXPECT_EQ(site.ask("den/scene/set", payload), "ok");
    EXPECT_EQ(site.shown("den/scene"), scene);
  }
  site.by_remote("brightness", 1);
  site.displays.at("den").faults().set("refuse=contrast");
  site.advance(1min);
  EXPECT_EQ(site.ask("den/scene/set", "next"), "refused");
  EXPECT_EQ(site.shown("den/scene"), "A");
  EXPECT_EQ(site.ask("den/scene/set", "next"), "ok");
  EXPECT_EQ(site.shown("den/scene"), "C");
  site.displays.at("den").faults().set("none");
  for (int press = 0; press < 2; ++press) site.send("den/scene/set", "next");
  site.advance(10s);
  EXPECT_EQ(site.shown("den/scene"), "B");
}

TEST(SavedScene, MayBeCalledNextOrOffAndMayHoldStepsAndPresses) {
  WholeBridge site({.models = {{"den", "7700fullhd"}},
                    .display_keys = "scenes: {Off: {blank: ON}, Next: {volume: up 2, resync: PRESS}}"});
  site.by_remote("volume", 5);
  EXPECT_EQ(site.ask("den/scene/set", "next"), "ok");
  EXPECT_EQ(site.real("volume"), "7");
  EXPECT_EQ(site.shown("den/scene"), "None");
  EXPECT_EQ(site.ask("den/set", R"({"scene": false})"), "ok");
  EXPECT_EQ(site.shown("den/scene"), "Off");
}

TEST(SavedScene, IsAKeyThatAGroupsMemberLacksIfItHasNone) {
  WholeBridge site;
  site.send("all/scene/set", "Film");
  site.send("all/set", R"({"scene": "Film", "brightness": 9})");
  site.advance(5s);
  EXPECT_THAT(site.outcomes(), ElementsAre("ok"));
  EXPECT_EQ(site.ask("den/scene/set", "Film"), "invalid_value");
  EXPECT_THAT(site.shown("den/last_error"), HasSubstr("has no saved scenes"));
}

TEST(SavedScene, ThatAClientSendsBackComesToRest) {
  WholeBridge site({.display_keys = "scenes: {A: {brightness: 1}, B: {brightness: 2}}"});
  site.flow = {.key = "scene", .delay = 200ms};
  site.send("den/scene/set", "A");
  site.advance(150ms);
  site.send("den/scene/set", "B");
  site.expect_at_rest();
}

TEST(SavedScene, ThatFailsLeavesTheTopicAsItWas) {
  WholeBridge site({.display_keys = "scenes: {A: {brightness: 1}, B: {brightness: 2}, Off: {power: OFF}}"});
  for (const auto* name : {"B", "Off"}) EXPECT_EQ(site.ask("den/scene/set", name), "ok");
  EXPECT_EQ(site.ask("den/scene/set", "A"), "not_on");
  EXPECT_EQ(site.shown("den/scene"), "Off");
}

TEST(SavedScene, NamesTheKeysToWhichANewerCommandGaveOtherValues) {
  WholeBridge site(cinema());
  EXPECT_EQ(site.ask("den/power/set", "OFF"), "ok");
  site.published.clear();
  site.send("den/scene/set", "Film night");
  site.advance(1s);
  site.send("den/set", R"({"source": "HDMI-B", "video_mode": "Movie"})");
  site.advance(1min);
  ASSERT_THAT(site.outcomes(), ElementsAre("ok", "ok"));
  const auto& results = site.published["den/result"];
  EXPECT_THAT(results[0].payload + results[1].payload, HasSubstr(R"("replaced":["source"])"));
}

}  // namespace
}  // namespace dell2mqtt::bridge
