#include "dell2mqtt/base/yaml.hpp"
#include "dell2mqtt/display/json.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Scene, TakesAColdProjectorToFilmNightAndReportsOnce) {
  auto rig = Rig::projector_in_standby();
  rig.scene(
      R"({"brightness": 60, "video_mode": "Movie", "transaction": "abc", "source": "HDMI-A", "power": "ON"})");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("01", "50", "10", "10", "35 3C"));
  EXPECT_EQ(to_json(rig.results[0]),
            R"({"status":"ok","transaction":"abc",)"
            R"("data":{"brightness":60,"power":"ON","source":"HDMI-A","video_mode":"Movie"}})");
}

TEST(Scene, RunsLayoutSourcesPresetTheRestAndThenPowerOff) {
  auto rig = Rig::monitor();
  EXPECT_EQ(
      rig.outcome_of_scene(R"({"power": false, "contrast": 1, "color_preset": "Warm", "window_2_source": "DP",
                                     "source": "VGA", "pip_mode": "PBP fill"})"),
      "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("70 04", "62 40 00 00 00", "71 01 08 00 00 00", "48 00 01 00 00",
                                        "31 01", "20 00"));
}

TEST(Scene, IsCheckedWholeBeforeAnythingIsSent) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of_scene(R"({"brightness": 1, "volume": 21, "transaction": 7})"), "invalid_value");
  EXPECT_THAT(to_json(rig.results[0]), HasSubstr(R"("transaction":7)"));
  EXPECT_EQ(rig.outcome_of_scene(R"({"brightness": 1, "nonesuch": 1})"), "unknown_setting");
  EXPECT_EQ(rig.outcome_of_scene(R"({"brightness": 1, "factory_reset": true})"), "forbidden");
  for (const auto* payload : {"ON", "[1]", "60", "{", "{\"volume\": 1e999}", "{\"volume\": 1e99}",
                              "{\"volume\": [1]}", "{\"a\": \"\xFF\"}"}) {
    EXPECT_EQ(rig.outcome_of_scene(payload), "invalid_value") << payload;
  }
  EXPECT_THAT(rig.sent, IsEmpty());
}

TEST(Scene, HasLimitsOfSizeAndDepth) {
  Rig rig;
  const auto nested = [](std::size_t depth) {
    return R"({"transaction": )" + std::string(depth - 1, '[') + std::string(depth - 1, ']') + "}";
  };
  EXPECT_EQ(rig.outcome_of_scene(nested(8)), "ok");
  EXPECT_EQ(rig.outcome_of_scene(nested(9)), "too_large");
  EXPECT_EQ(rig.outcome_of_scene(std::string(10000, '[')), "too_large");
  EXPECT_EQ(rig.outcome_of_scene("{}" + std::string(kLargestPayload - 2, ' ')), "ok");
  EXPECT_EQ(rig.outcome_of_scene("{}" + std::string(kLargestPayload - 1, ' ')), "too_large");
}

TEST(Scene, BrokenJsonDoesNotEchoASecret) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of_scene(R"({"password": "4711)"), "invalid_value");
  EXPECT_THAT(to_json(rig.results[0]), Not(HasSubstr("4711")));
}

TEST(Scene, GoesOnAfterAFailureAndReportsTheFirst) {
  Rig rig;
  rig.fault("refuse=source");
  rig.fault("unanswered=tint");
  EXPECT_EQ(rig.outcome_of_scene(R"({"source": "HDMI-A", "tint": 1, "osd_transparency": 2})"), "refused");
  EXPECT_EQ(rig.real("osd_transparency"), "2");
}

TEST(Scene, WritesOnlyWhatAFreshReadingShowsToDiffer) {
  Rig rig;
  rig.by_remote("brightness", 1);
  rig.by_remote("contrast", 2);
  EXPECT_EQ(rig.outcome_of_scene(
                R"({"brightness": 50, "contrast": 2, "lamp_hours": 1, "tint": null, "menu": false})"),
            "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("35 32"));
}

TEST(Scene, ASavedStateRestoresADisplayAndCopiesToAnother) {
  for (const auto* model : {"1609wx", "7700fullhd", "p4317q", "p5524q"}) {
    SCOPED_TRACE(model);
    Rig saved({.model = model});
    for (const auto& setting : saved.model.settings) {
      if (!setting.writable() || !setting.has_state() || setting.key == "power") continue;
      EXPECT_EQ(saved.outcome_of(setting.key, setting.range ? "60%" : setting.options.back().label), "ok")
          << setting.key;
    }
    Rig other({.model = model, .on = false});
    EXPECT_EQ(other.outcome_of_scene(saved.last_state), "ok");
    other.advance(1min);
    EXPECT_EQ(other.last_state, saved.last_state);
  }
}

TEST(Scene, InStandbyGoesByTheLastValues) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  rig.clear();
  EXPECT_EQ(rig.outcome_of_scene(rig.last_state), "ok");
  EXPECT_EQ(rig.outcome_of_scene(R"({"power": "OFF", "brightness": 1})"), "not_on");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(Scene, IsSupersededOnlyIfAllOfItWas) {
  Rig rig;
  rig.set("menu", "PRESS");
  rig.scene(R"({"brightness": 1, "contrast": 1})");
  rig.scene(R"({"brightness": 2, "tint": 2})");
  rig.set("contrast", "3");
  rig.set("brightness", "3");
  EXPECT_THAT(rig.outcomes(), ElementsAre("superseded", "ok", "ok", "ok", "ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("02", "3F 02", "37 03", "35 03"));
}

TEST(Scene, AGroupsMemberPassesOverKeysThatItLacks) {
  const auto rig = Rig::monitor();
  const auto& unit = rig.display.store().unit();
  EXPECT_THAT(parse_scene(unit, R"({"volume": 1, "brightness": 1})", Audience::Group)->keys,
              ElementsAre("brightness"));
  EXPECT_FALSE(parse_scene(unit, R"({"volume": 1, "transaction": 1})", Audience::Group));
  EXPECT_FALSE(parse_set(unit, "volume", "1", Audience::Group));
  EXPECT_TRUE(parse_scene(unit, "{", Audience::Group)->rejection);
}

TEST(Scene, ThatCanSetNothingIsRefusedAndSaysWhatCould) {
  auto rig = Rig::projector_in_standby();
  const auto message = [&] { return rig.results.back().failure->message; };
  EXPECT_EQ(rig.outcome_of_scene(R"({"status": "on"})"), "read_only");
  EXPECT_EQ(rig.outcome_of_scene(R"({"status": "standby", "power": null})"), "ok");
  EXPECT_EQ(rig.outcome_of_scene(R"({"state": "on"})"), "unknown_setting");
  EXPECT_THAT(message(), testing::HasSubstr(R"(did you mean "power"?)"));
  EXPECT_EQ(rig.outcome_of_scene(R"({"transition": 2})"), "unknown_setting");
  EXPECT_THAT(message(), testing::HasSubstr(R"("dell2mqtt models 7700fullhd" lists)"));
  EXPECT_THAT(rig.writes(), testing::IsEmpty());
}

TEST(Scene, ThatIsSavedTakesTheSameExchangesAsItsJson) {
  for (const bool on : {true, false}) {
    Rig recalled({.on = on});
    Rig sent({.on = on});
    auto unit = recalled.display.store().unit();
    unit.scenes = {
        {"Film", {{"brightness", "30"}, {"video_mode", "Movie"}, {"source", "HDMI-A"}, {"power", "ON"}}}};
    recalled.submit(parse_set(unit, "scene", "Film"));
    EXPECT_THAT(recalled.outcomes(), ElementsAre("ok"));
    EXPECT_EQ(sent.outcome_of_scene(
                  R"({"power": "ON", "source": "HDMI-A", "video_mode": "Movie", "brightness": 30})"),
              "ok");
    EXPECT_EQ(recalled.real("brightness"), "30");
    EXPECT_EQ(recalled.requests(), sent.requests());
  }
}

TEST(Scene, LeavesItsKeyToAUsersSettingOfThatName) {
  catalog::Catalog catalog;
  catalog.add("mine", yaml::parse(R"(
extends: p4317q
settings: {scene: {kind: select, read: 9, write: 9, options: {Day: 1, Night: 2}, evidence: driver}})",
                                  "f"));
  const catalog::Unit unit{&catalog.get("mine")};
  for (const auto& command :
       {parse_set(unit, "scene", "night"), parse_scene(unit, R"({"scene": "night"})")}) {
    ASSERT_EQ(command->changes.size(), 1U);
    EXPECT_EQ(*command->changes[0].target(), catalog::Value("Night"));
  }
}

}  // namespace
}  // namespace dell2mqtt::display
