#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Power, ChangesAtTheAcknowledgementAndReportsOnArrival) {
  auto rig = Rig::projector_in_standby();
  rig.set("power", "ON");
  rig.advance(100ms);
  EXPECT_THAT(rig.events, ElementsAre("power=ON", "status=warming_up", "state"));
  rig.advance(Rig::kWarmUp - 1s);
  EXPECT_THAT(rig.results, IsEmpty());
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.published("status"), ElementsAre("warming_up", "on", "cooling", "standby"));
  EXPECT_THAT(rig.published("power"), ElementsAre("ON", "OFF"));
}

TEST(Power, HoldsASourceChangeThroughWarmUp) {
  auto rig = Rig::projector_in_standby();
  rig.set("power", "ON");
  rig.set("source", "HDMI-A");
  rig.display.get_all(rig.now());
  rig.advance(5s);
  EXPECT_THAT(rig.requests(), ElementsAre("FF", "01"));  // Dell asks for 5 s of silence.
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok"));
  EXPECT_EQ(rig.real("source"), "HDMI-A");
}

TEST(Power, AWarmUpIsNoReasonForALargeSiteToHurry) {
  auto rig = Rig::projector_in_standby();
  EXPECT_FALSE(rig.display.has_waiting_request());
  rig.set("power", "ON");
  EXPECT_TRUE(rig.display.has_waiting_request());
  Duration hurried{};
  for (const auto end = rig.now() + Rig::kWarmUp; rig.now() < end; rig.advance(1ms)) {
    if (rig.display.has_waiting_request()) hurried += 1ms;
  }
  EXPECT_LT(hurried, Rig::kWarmUp / 20);
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
}

TEST(Power, TheSilenceOutlastsAReopenedPort) {
  auto rig = Rig::projector_in_standby();
  rig.set("power", "ON");
  rig.advance(1s);
  rig.display.port_failed("gone", rig.now());
  rig.display.port_opened(rig.now());
  rig.advance(4s);
  EXPECT_THAT(rig.requests(), ElementsAre("FF", "01"));
}

TEST(Power, InStandbyACommandWaitsTwoSecondsForAPowerOn) {
  auto rig = Rig::projector_in_standby();
  rig.set("source", "HDMI-A");
  rig.advance(1900ms);
  rig.set("power", "ON");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("01", "50"));
}

TEST(Power, AndThenGetsNotOn) {
  auto rig = Rig::projector_in_standby();
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of("source", "HDMI-A"), "not_on");
  EXPECT_NEAR(to_seconds(rig.now() - start), 2, 0.1);
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(Power, TheRemoteCountsBeforeThePollHasSeenIt) {
  Rig rig({.on = false, .options = {.fast_poll = 1h}});
  rig.by_remote("status", "on");
  EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
  rig.by_remote("status", "standby");
  EXPECT_EQ(rig.outcome_of("brightness", "2"), "not_on");
  rig.by_remote("status", "on");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_EQ(rig.count("01"), 0);
}

TEST(Power, AskingForThePresentStateSendsNothing) {
  auto rig = Rig::projector_in_standby();
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  rig.by_remote("power", "ON");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_EQ(rig.real("status"), "on") << "the result comes on arrival";
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(Power, ACommandAgainstATransitionWaitsForItsEnd) {
  Rig rig;
  rig.set("power", "OFF");
  rig.advance(1s);
  rig.set("volume", "1");
  rig.set("power", "ON");
  rig.advance(Rig::kCoolDown - 2s);
  EXPECT_THAT(rig.writes(), ElementsAre("18"));
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok", "ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("18", "01", "68 01"));
}

TEST(Power, TheNewestWaitingPowerCommandWins) {
  Rig rig;
  for (const auto* payload : {"OFF", "ON", "OFF"}) {
    rig.set("power", payload);
    rig.advance(1s);
  }
  EXPECT_THAT(rig.outcomes(), ElementsAre("superseded", "ok", "ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("18"));
}

TEST(Power, DoesNotBounceOnStaleReadings) {
  for (const auto* model : {"7700fullhd", "c5517h"}) {
    Rig rig({.model = model, .faults = {"stale", "stale_for=9"}});
    EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
    EXPECT_EQ(rig.outcome_of("power", "toggle"), "ok");
    EXPECT_THAT(rig.published("power"), ElementsAre("OFF", "ON")) << model;
  }
}

TEST(Power, AStaleLookingReadingIsNeverReasonToSkipACommand) {
  Rig rig({.model = "p5524q", .on = false});
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  rig.by_remote("power", "OFF");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_EQ(rig.real("power"), "ON");
}

TEST(Power, IsNotAppliedIfTheOldStateStillShowsAfterTenSeconds) {
  Rig rig({.on = false, .faults = {"ignored"}});
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of("power", "ON"), "not_applied");
  EXPECT_NEAR(to_seconds(rig.now() - start), 10.2, 0.3);
  EXPECT_THAT(rig.published("power"), ElementsAre("ON", "OFF"));
}

TEST(Power, SilenceDuringWarmUpIsNotOffline) {
  Rig rig({.on = false, .faults = {"silent_warm_up"}});
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(Power, TimesOutIfTheDisplayNeverArrives) {
  Rig rig({.on = false, .faults = {"silent_warm_up", "endless_warm_up"}});
  const auto start = rig.now();
  rig.set("power", "ON");
  rig.set("volume", "1");
  EXPECT_THAT(rig.outcomes(), ElementsAre("timeout", "not_on"));
  EXPECT_NEAR(to_seconds(rig.now() - start), 120.5, 0.6);
  rig.advance(5s);
  EXPECT_FALSE(rig.display.is_online());
}

TEST(Power, ALostPowerOnIsSentAgainOnlyOnceItIsSureThatItWasLost) {
  for (const auto& [fault, times] : {std::pair{"lost=once", 1}, {"deaf=once", 2}}) {
    auto rig = Rig::projector_in_standby();
    rig.set("power", "ON");
    rig.fault(fault);
    EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
    EXPECT_EQ(rig.count("01"), times);
    EXPECT_THAT(rig.published("power"), ElementsAre("ON"));
  }
}

TEST(Power, IsNotSentBlindToAProjectorThatWontSayItsStatus) {
  Rig rig({.faults = {"refuse=status"}});
  EXPECT_TRUE(rig.display.is_online());
  EXPECT_EQ(rig.outcome_of("power", "ON"), "refused");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(Power, WakesFromPowerSaving) {
  Rig rig;
  rig.by_remote("status", "power_saving");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_THAT(rig.published("power"), ElementsAre("OFF", "ON"));
}

TEST(Power, TheStandbyButtonIsAPowerCommand) {
  auto rig = Rig::monitor();
  rig.set("standby", "PRESS");
  rig.set("standby", "PRESS");
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("20 02"));
  EXPECT_EQ(rig.state("status"), "standby");
  EXPECT_EQ(rig.state("power"), "OFF");
}

TEST(Power, OffMeansStandbyOnAMonitorsOwnNetworkPort) {
  Rig rig({.model = "c5522qt", .options = {.off_means_standby = true}});
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("20 02"));
}

TEST(Power, SettingsKeepTheirValuesInStandbyButFreezeEnds) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("freeze", "ON"), "ok");
  rig.clear();
  rig.by_remote("power", "OFF");
  rig.advance(5min);
  std::erase(rig.events, "state");
  EXPECT_THAT(rig.events, ElementsAre("status=cooling", "power=OFF", "freeze=OFF", "status=standby"));
}

}  // namespace
}  // namespace dell2mqtt::display
