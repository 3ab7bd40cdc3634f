#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

/// The ways in which a display's connection or its configuration ends.
class Break : public testing::TestWithParam<std::string> {
 protected:
  static void strike(Rig& rig) {
    if (GetParam() == "in_place") rig.reconfigure(rig.display.options(), {"raw"});
    if (GetParam() == "replaced") rig.replace();
    if (GetParam() == "port_failure") rig.replug();
  }
};

TEST_P(Break, AtAnyMomentOfASilentWarmUpLeadsToNoSecondPowerOn) {
  for (const auto* acks : {"no_acks=off", "no_acks"}) {
    for (const Duration moment : std::vector<Duration>{0s, 7ms, 500ms, 6s, 14s}) {
      Rig rig({.on = false,
               .faults = {"silent_standby", "silent_warm_up", acks},
               .options = {.silent_standby = true}});
      rig.advance(10s);
      rig.clear();
      rig.set("power", "ON");
      while (rig.count("01") == 0) rig.advance(1ms);
      rig.advance(moment);
      strike(rig);
      rig.advance(5s);
      rig.set("power", "ON");
      EXPECT_EQ(rig.outcomes().back(), "ok");
      EXPECT_THAT(rig.writes(), ElementsAre("01"));
      EXPECT_EQ(rig.state("power"), "ON");
    }
  }
}

TEST_P(Break, KeepsTheLastPhaseOfASilentWarmUp) {
  Rig rig({.on = false, .faults = {"silent_standby", "silent_warm_up"}, .options = {.silent_standby = true}});
  rig.set("power", "ON");
  rig.advance(10s);
  strike(rig);
  rig.advance(10s);
  EXPECT_EQ(rig.state("power"), "ON");
  EXPECT_EQ(rig.state("status"), "warming_up");
  EXPECT_TRUE(rig.display.is_online());
}

TEST_P(Break, KeepsTheSilenceAfterPowerOn) {
  auto rig = Rig::projector_in_standby();
  rig.set("power", "ON");
  rig.advance(100ms);
  strike(rig);
  rig.advance(4900ms);
  EXPECT_THAT(rig.requests(), ElementsAre("FF", "01"));
}

TEST_P(Break, WaitsForAReplyThatIsStillDue) {
  auto rig = Rig::monitor();
  rig.display.get(rig.setting("serial_number"), rig.now());
  rig.advance(8ms);
  strike(rig);
  rig.advance(5s);
  EXPECT_EQ(rig.simulated.breaches(), 0U);
}

TEST_P(Break, KeepsTheValuesAboveOlderOnesFromTheBroker) {
  Rig rig({.model = "1609wx"});
  rig.outcome_of_scene(R"({"brightness": 60, "eco_mode": "ON", "power": "OFF"})");
  strike(rig);
  rig.display.restore({{&rig.setting("brightness"), 41}});
  rig.advance(1min);
  EXPECT_EQ(rig.state("brightness"), "60");
  EXPECT_EQ(rig.state("eco_mode"), "ON");
}

TEST_P(Break, KeepsWhatWasLearnedOfTheLine) {
  Rig rig({.model = "p5524q", .faults = {"deaf_for=100ms", "no_acks", "unreadable=contrast"}});
  rig.advance(20s);
  EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
  rig.advance(1500ms);
  const auto lost = rig.display.counters().lost_replies;
  strike(rig);
  EXPECT_FALSE(rig.display.store().unit().can_read(rig.setting("contrast")));
  rig.advance(20s);
  EXPECT_EQ(rig.display.counters().lost_replies, lost);
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of("brightness", "2"), "ok");
  EXPECT_LT(rig.now() - start, 600ms);
}

INSTANTIATE_TEST_SUITE_P(LearnedState, Break, testing::Values("in_place", "replaced", "port_failure"),
                         [](const auto& info) { return info.param; });

TEST(Unconfirmed, WhatCannotBeReadIsUnknownOnceAWriteOrAResetHasLeft) {
  for (const auto& [key, payload] : {std::pair{"eco_mode", "OFF"}, {"factory_reset", "PRESS"}}) {
    Rig rig({.model = "1609wx", .allow = {"factory_reset"}});
    rig.outcome_of("eco_mode", "ON");
    rig.advance(1s);
    rig.set(key, payload);
    rig.replug();
    EXPECT_THAT(rig.outcomes(), ElementsAre("offline"));
    rig.advance(1h);
    EXPECT_EQ(rig.state("eco_mode"), "None") << key;
  }
}

TEST(Unconfirmed, NotIfTheWriteHadNotLeftOrWasRefusedOrChangesNothing) {
  Rig rig({.model = "1609wx"});
  rig.outcome_of("eco_mode", "ON");
  rig.advance(1s);
  rig.set("eco_mode", "ON");
  rig.set("eco_mode", "toggle");
  rig.replug();
  rig.advance(3s);
  rig.fault("refuse=eco_mode");
  rig.set("eco_mode", "OFF");
  EXPECT_THAT(rig.outcomes(), ElementsAre("offline", "offline", "refused"));
  rig.replug();
  EXPECT_THAT(rig.published("eco_mode"), Each("ON"));
}

TEST(Unconfirmed, WhatCanBeReadIsUnknownIfTheDisplayComesBackInStandby) {
  for (const auto& [status, shown] : {std::pair{"standby", "None"}, {"on", "7"}}) {
    Rig rig;
    rig.set("brightness", "7");
    rig.unplug_for(10s);
    rig.by_remote("status", status);
    rig.advance(1min);
    EXPECT_EQ(rig.state("brightness"), shown);
  }
}

TEST(InPlace, CommandsGoOnExceptWhatIsNoLongerAllowed) {
  Rig rig({.on = false, .allow = {"factory_reset"}});
  rig.set("power", "ON");
  rig.set("factory_reset", "PRESS");
  rig.set("brightness", "7");
  rig.advance(1s);
  rig.reconfigure({});
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "forbidden", "ok"));
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(InPlace, ShorterIntervalsHoldAtOnce) {
  Rig rig({.options = {.fast_poll = 1h, .slow_poll = 1h}});
  rig.by_remote("tint", 3);
  rig.reconfigure({.slow_poll = 5s});
  rig.advance(6s);
  EXPECT_EQ(rig.state("tint"), "3");
  EXPECT_GE(rig.count("FF"), 3);
}

TEST(InPlace, APinOfAnotherUnitEndsThisOnesValuesAndWrites) {
  auto rig = Rig::monitor();
  rig.reconfigure({.serial_number = "OTHER"});
  EXPECT_EQ(rig.outcome_of("brightness", "1"), "offline");
  EXPECT_THAT(rig.writes(), IsEmpty());
  EXPECT_EQ(rig.state("contrast"), "None");
  rig.reconfigure({.serial_number = "SIMULATED0001"});
  rig.advance(1s);
  EXPECT_EQ(rig.state("contrast"), "50");
}

}  // namespace
}  // namespace dell2mqtt::display
