#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

// What the models beyond the main four ask of the bridge.

TEST(MpProjector, IsReadThroughItsBareRepliesWhateverTheLineDoes) {
  for (const auto* model : {"1200mp", "1800mp", "2400mp"}) {
    for (const auto* fault : {"none", "echo", "split"}) {
      const Rig rig({.model = model, .faults = {fault}});
      EXPECT_EQ(rig.last_state,
                R"({"power":"ON","status":"on","source":null,"eco_mode":null,"auto_source":null,)"
                R"("lamp_hours":1234,"firmware":"V1.5"})")
          << model << ' ' << fault;
    }
  }
}

TEST(MpProjector, IsOnlineAndOffInItsSilenceAndWakesToOnePowerOn) {
  Rig rig({.model = "5100mp", .on = false});
  rig.advance(10s);
  EXPECT_TRUE(rig.display.is_online());
  EXPECT_EQ(rig.state("status"), "standby");
  EXPECT_EQ(rig.outcome_of_scene(R"({"power": "ON", "source": "M1 Analog"})"), "ok");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("01", "1C", "18"));
  EXPECT_EQ(rig.real("power"), "OFF");
}

TEST(MpProjector, ForgetsItsSourceWhenItSearchesForAnother) {
  Rig rig({.model = "1800mp"});
  EXPECT_EQ(rig.outcome_of("source", "VGA-B"), "ok");
  EXPECT_EQ(rig.outcome_of("source_search", "PRESS"), "ok");
  EXPECT_THAT(rig.published("source"), ElementsAre("VGA-B", "None"));
}

TEST(MpProjector, TogglesMuteButPromisesNoState) {
  Rig rig({.model = "1800mp"});
  EXPECT_EQ(rig.outcome_of("mute", "OFF"), "invalid_value");
  EXPECT_EQ(rig.outcome_of_scene(R"({"blank": true})"), "invalid_value");
  EXPECT_THAT(rig.writes(), IsEmpty());
  EXPECT_EQ(rig.outcome_of("mute", "toggle"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("0D"));
}

TEST(DdcMonitor, BelievesAnUncheckedValueOnlyWhenItComesTwice) {
  Rig rig({.model = "c7017t", .faults = {"damaged=0.1"}});
  rig.advance(1h);
  for (const auto* key : {"power", "volume", "brightness", "source"}) {
    EXPECT_THAT(rig.published(key), testing::Each(testing::AnyOf("None", rig.real(key)))) << key;
  }
  EXPECT_GT(rig.display.counters().lost_replies, 100U);
}

TEST(SharedRead, KeepsBothViewsOfTheLampModeTrue) {
  Rig rig({.model = "s520"});
  EXPECT_EQ(rig.outcome_of("eco_mode", "ON"), "ok");
  EXPECT_EQ(rig.state("lamp_mode"), "Eco");
  EXPECT_EQ(rig.outcome_of("lamp_mode", "Dynamic"), "ok");
  EXPECT_EQ(rig.state("eco_mode"), "OFF");
  rig.by_remote("lamp_mode", "Extreme dimming");
  rig.advance(31s);
  EXPECT_EQ(rig.state("lamp_mode"), "Extreme dimming");
  EXPECT_THAT(rig.writes(), ElementsAre("2A", "70"));
}

TEST(OptionWithNoCommand, IsShownAndLetsTheRestOfABackupRun) {
  Rig rig({.model = "p519hl"});
  rig.by_remote("source", "Internal Video");
  const auto* const backup = R"({"source": "Internal Video", "volume": 3})";
  EXPECT_EQ(rig.outcome_of_scene(backup), "ok");
  EXPECT_EQ(rig.outcome_of_scene(R"({"source": "HDMI 1", "volume": 4})"), "ok");
  EXPECT_EQ(rig.outcome_of_scene(backup), "invalid_value");
  EXPECT_THAT(rig.results.back().failure->message, HasSubstr("choose it on the display"));
  EXPECT_THAT(rig.writes(), ElementsAre("68 03", "50", "68 04", "68 03"));
}

TEST(WokenDisplay, IsStillToldOfItsCableWhenItFallsSilent) {
  Rig rig({.on = false, .faults = {"silent_standby"}});
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  rig.fault("silent");
  rig.advance(20s);
  EXPECT_THAT(rig.display.offline_reason().reason,
              AllOf(HasSubstr("its cable"), HasSubstr("silent_standby")));
}

}  // namespace
}  // namespace dell2mqtt::display
