#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// A display that is silent in standby, of each family, that does or doesn't acknowledge Power On.
class Silent : public testing::TestWithParam<std::tuple<std::string, bool>> {
 protected:
  static RigSetup setup(bool on, bool has_key) {
    RigSetup setup{.model = std::get<0>(GetParam()), .on = on, .faults = {"silent_standby"}};
    if (!std::get<1>(GetParam())) setup.faults.emplace_back("no_acks");
    setup.options.silent_standby = has_key;
    return setup;
  }
  static bool is_projector() { return std::get<0>(GetParam()) == "7700fullhd"; }
  static std::string power_on() { return is_projector() ? "01" : "20 01"; }
  static std::string status() { return is_projector() ? "FF" : "20"; }
};

TEST_P(Silent, WithoutTheKeyPowerOnIsTriedAtAnyMomentAndTheLogSuggestsIt) {
  // The port is open for some of these, and closed for others.
  for (Duration wait = 1s; wait < 10s; wait += 700ms) {
    Rig rig(setup(false, false));
    rig.advance(wait);
    ASSERT_FALSE(rig.display.is_online());
    const auto start = rig.now();
    rig.set("power", "ON");
    rig.set("brightness", "7");
    EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok"));
    EXPECT_EQ(rig.real("brightness"), "7");
    EXPECT_EQ(rig.count(power_on()), 1);
    EXPECT_LT(std::ranges::find(rig.sent, power_on(), &Rig::Sent::request)->at, start + 3200ms);
    EXPECT_THAT(rig.log, ElementsAre(HasSubstr("offline"), HasSubstr("set silent_standby: true"), "online"));
  }
}

TEST_P(Silent, WithoutTheKeyOffIsOkOnceItIsKnownToWake) {
  Rig rig(setup(false, false));
  EXPECT_EQ(rig.outcome_of_scene(R"({"power": "ON", "brightness": 7})"), "ok");
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  rig.clear();
  rig.advance(1h);
  EXPECT_EQ(rig.state("status"), "standby");
  EXPECT_THAT(rig.log, ElementsAre(AllOf(HasSubstr("offline"), HasSubstr("silent_standby"))));
}

TEST_P(Silent, WithoutTheKeyAFirstOffNamesItAndAWaitingOnIsStillTried) {
  Rig rig(setup(true, false));
  rig.set("power", "OFF");
  rig.advance(1min);
  rig.set("power", "ON");
  EXPECT_THAT(rig.outcomes(), ElementsAre("timeout", "ok"));
  EXPECT_THAT(rig.results[0].failure->message, HasSubstr("set silent_standby: true"));
  EXPECT_THAT(rig.published("status"), Contains("None")) << "it doesn't stay at cooling";
  EXPECT_THAT(rig.log, Not(Contains(HasSubstr("cable"))));
}

TEST_P(Silent, PowerOnIsTriedThoughTheSilenceIsNew) {
  Rig rig(setup(true, false));
  rig.by_remote("status", "standby");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_EQ(rig.real("status"), "on");
}

TEST_P(Silent, WithTheKeyItIsOnlineAndOffAndOnlyAskedForItsStatus) {
  Rig rig(setup(false, true));
  rig.advance(1h);
  EXPECT_THAT(rig.log, ElementsAre("online"));
  EXPECT_THAT(rig.events, testing::IsSupersetOf({"power=OFF", "status=standby"}));
  EXPECT_THAT(rig.requests(), Each(status()));
  EXPECT_EQ(rig.reopenings, 0);
  EXPECT_EQ(rig.outcome_of("brightness", "7"), "not_on");
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST_P(Silent, WithTheKeyItGoesOnAndOffAndOffIsOkSoonAfterTheSilence) {
  Rig rig(setup(false, true));
  EXPECT_EQ(rig.outcome_of("power", "toggle"), "ok");
  rig.advance(10s);
  EXPECT_EQ(rig.state("brightness"), "50");
  const auto falls_silent = rig.now() + (is_projector() ? Rig::kCoolDown : 0s);
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_LT(rig.now(), falls_silent + 4200ms);
  rig.by_remote("status", "on");
  rig.advance(15s);
  rig.by_remote("status", "standby");
  rig.advance(9s);
  EXPECT_THAT(rig.published("power"), ElementsAre("OFF", "ON", "OFF", "ON", "OFF"));
  EXPECT_THAT(rig.log, ElementsAre("online"));
}

TEST_P(Silent, PowerOnIsNotSentToADisplayThatTheRemoteHasWokenThoughRepliesAreLost) {
  auto slow = setup(false, true);
  slow.options.fast_poll = 1h;
  Rig rig(slow);
  rig.advance(10s);
  rig.by_remote("status", "on");
  rig.fault("lost=once");
  rig.fault("lost=once");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST_P(Silent, AnUnansweredPowerOnIsNeverRepeated) {
  for (const auto& [has_key, outcome] : {std::pair{false, "offline"}, {true, "timeout"}}) {
    Rig rig(setup(false, has_key));
    rig.fault("silent");
    rig.advance(10s);
    const auto start = rig.now();
    rig.set("power", "ON");
    rig.advance(5s);
    rig.set("power", "ON");
    EXPECT_THAT(rig.outcomes(), ElementsAre(outcome, outcome));
    EXPECT_LT(rig.now() - start, has_key ? 130s : 21s);
    rig.advance(1h);
    EXPECT_THAT(rig.writes(), ElementsAre(power_on()));
    EXPECT_THAT(rig.published("power"), Not(Contains("ON")));
    EXPECT_EQ(rig.log.size(), 1U);
  }
}

TEST(SilentStandby, AProjectorThatMayBeWarmingUpInSilenceGetsNoSecondPowerOnForANewCommand) {
  Rig rig({.on = false, .faults = {"silent_standby", "silent_warm_up", "no_acks", "endless_warm_up"}});
  for (int tries = 0; tries < 3; ++tries) EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
  EXPECT_THAT(rig.results.back().failure->message, HasSubstr("sent into silence only once in 120 s"));
  rig.set("power", "ON");
  rig.advance(5s);
  rig.fault("endless_warm_up=off");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("01"));
}

TEST(SilentStandby, OneThatMissedPowerOnGetsAnotherAfterTwoMinutes) {
  Rig rig({.on = false, .faults = {"silent_standby", "silent"}});
  EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
  rig.fault("silent=off");
  rig.advance(2min);
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
}

TEST_P(Silent, AnEchoIsSilenceToo) {
  for (const bool has_key : {false, true}) {
    Rig rig(setup(false, has_key));
    rig.fault("echo");
    rig.advance(20s);
    EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  }
}

INSTANTIATE_TEST_SUITE_P(Standby, Silent,
                         testing::Combine(testing::Values("7700fullhd", "p5524q"), testing::Bool()),
                         [](const auto& info) {
                           return std::get<0>(info.param) + (std::get<1>(info.param) ? "" : "_no_acks");
                         });

TEST(SilentStandby, OnlyPowerOnIsTriedOnADisplayThatIsOffline) {
  Rig rig({.on = false, .faults = {"silent_standby"}});
  rig.advance(1s);
  for (const auto* payload : {"OFF", "toggle"}) rig.set("power", payload);
  rig.set("menu", "PRESS");
  EXPECT_EQ(rig.results.size(), 3U) << "they fail at once";
  rig.set("power", "ON");
  rig.set("power", "OFF");
  EXPECT_THAT(rig.outcomes(), ElementsAre("offline", "offline", "offline", "superseded", "offline"));
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(SilentStandby, PowerOnNeedsAnOpenPort) {
  Rig rig({.on = false, .faults = {"silent_standby"}, .options = {.silent_standby = true}});
  rig.advance(5s);
  rig.display.port_failed("unplugged", rig.now());
  EXPECT_FALSE(rig.display.is_online());
  EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(SilentStandby, PowerOnWaitsForALinkThatIsReconnecting) {
  Rig rig({.on = false, .faults = {"silent_standby"}});
  rig.set("power", "ON");
  rig.advance(500ms);  // The third read of the status is about to time out.
  rig.interrupt();
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
}

TEST(SilentStandby, BytesThatAreNoReplyAreNotSilence) {
  for (const bool has_key : {false, true}) {
    // This model doesn't take the short checksum.
    Rig rig({.model = "p5524q",
             .faults = {"early_firmware"},
             .options = {.silent_standby = has_key},
             .starts = false});
    rig.advance(20s);
    EXPECT_THAT(rig.log,
                ElementsAre(HasSubstr("only bytes that are no reply; check the baud rate and the model")));
    EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
    EXPECT_THAT(rig.writes(), IsEmpty());
  }
}

TEST(SilentStandby, NeitherIsALineAtTheWrongSpeed) {
  Rig rig({.faults = {"silent"}, .options = {.silent_standby = true}, .mismatch = "it runs at 300 baud"});
  rig.advance(1min);
  EXPECT_THAT(rig.log, ElementsAre("offline: no answer: it runs at 300 baud"));
  rig.fault("none");
  rig.advance(10s);
  EXPECT_THAT(rig.log,
              ElementsAre(testing::_, HasSubstr("300 baud; the display answers all the same"), "online"));
}

TEST(SilentStandby, ANetworkConnectionIsReplacedBeforeItsSilenceCountsAndThenEachMinute) {
  Rig rig({.faults = {"silent_standby"}, .options = {.silent_standby = true}, .is_networked = true});
  rig.by_remote("status", "standby");
  while (rig.state("power") == "ON") rig.advance(10ms);
  EXPECT_EQ(rig.reconnections, 1);
  rig.advance(10min + 10s);
  EXPECT_EQ(rig.reconnections, 11);
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(SecondOff, IsSentAfterTwoSecondsToADisplayThatStillReadsOn) {
  for (const auto& [model, key, request] : {std::tuple{"7700fullhd", "power", "18"},
                                            {"p5524q", "power", "20 00"},
                                            {"p5524q", "standby", "20 02"}}) {
    for (const auto* more : {"echo=off", "no_acks"}) {
      Rig rig({.model = model, .faults = {"second_power_off", more}});
      EXPECT_EQ(rig.outcome_of(key, "OFF"), "ok");
      EXPECT_EQ(rig.real("power"), "OFF");
      EXPECT_THAT(rig.published("power"), ElementsAre("OFF"));
      std::erase_if(rig.sent, [](const Rig::Sent& sent) { return !sent.is_write; });
      ASSERT_THAT(rig.requests(), ElementsAre(request, request));
      EXPECT_GE(rig.sent[1].at - rig.sent[0].at, 2s);
      EXPECT_LT(rig.sent[1].at - rig.sent[0].at, 3500ms);
    }
  }
}

TEST(SecondOff, IsTheLast) {
  Rig rig({.faults = {"ignored"}});
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "not_applied");
  EXPECT_THAT(rig.writes(), ElementsAre("18", "18"));
  EXPECT_EQ(rig.state("power"), "ON");
}

TEST(SecondOff, IsNeverSentOnceItHasSaidCoolingOrWhileItIsSilent) {
  for (const bool falls_silent : {false, true}) {
    Rig rig;
    rig.set("power", "OFF");
    rig.advance(1s);
    if (falls_silent) rig.fault("silent");
    if (!falls_silent) rig.by_remote("status", "on");
    rig.outcomes();
    EXPECT_THAT(rig.writes(), ElementsAre("18"));
  }
}

TEST(Held, CommandsRunInTheOrderOfAScene) {
  const Texts keys{"brightness", "power", "video_mode"};
  const std::map<std::string, std::string> values{
      {"brightness", "60"}, {"power", "ON"}, {"video_mode", "Movie"}};
  auto order = keys;
  do {
    Rig rig({.on = false, .faults = {"presets_reset"}});
    for (const auto& key : order) rig.set(key, values.at(key));
    EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok", "ok"));
    EXPECT_THAT(rig.writes(), ElementsAre("01", "10", "10", "35 3C"));
    EXPECT_EQ(rig.real("brightness"), "60");
  } while (std::ranges::next_permutation(order).found);
}

TEST(Held, ButtonsKeepTheirOrderScenesAreMergedAndOffIsLast) {
  auto rig = Rig::projector_in_standby();
  rig.set("power", "ON");
  rig.advance(1s);
  rig.set("power", "toggle");
  for (const auto* key : {"menu", "enter", "down"}) rig.set(key, "PRESS");
  rig.scene(R"({"contrast": 1, "video_mode": "Bright"})");
  rig.set("source", "HDMI-A");
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("01", "50", "10", "02", "40", "04", "37 01", "18"));
}

TEST(Held, OnAMonitorTooButNotWhenItIsOnAlready) {
  for (const auto& [on, brightness] : {std::pair{false, "60"}, {true, "50"}}) {
    Rig rig({.model = "p5524q", .on = on, .faults = {"presets_reset"}});
    rig.set("brightness", "60");
    rig.set("color_preset", "Custom");
    rig.set("power", "ON");
    EXPECT_THAT(rig.outcomes(), Each("ok"));
    EXPECT_EQ(rig.real("brightness"), brightness);
  }
}

}  // namespace
}  // namespace dell2mqtt::display
