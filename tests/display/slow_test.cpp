#include <nlohmann/json.hpp>

#include "dell2mqtt/display/advice.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

Texts untrue(Rig& rig) {
  Texts keys;
  for (const auto& setting : rig.model.settings) {
    if (setting.read && rig.state(setting.key) != rig.real(setting.key)) keys.push_back(setting.key);
  }
  return keys;
}

/// On a line that is idle.
Duration time_of_a_write(Rig& rig) {
  while (rig.sent.empty() || rig.now() < rig.sent.back().at + 1100ms) rig.advance(10ms);
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
  return rig.now() - start;
}

TEST(Gap, IsLearnedAndLoggedOnce) {
  for (const auto* model : {"p4317q", "7700fullhd", "c7017t"}) {
    for (const auto& [deaf, gap] : {std::pair{"20ms", "0.05"},
                                    {"70ms", "0.125"},
                                    {"100ms", "0.125"},
                                    {"500ms", "0.6"},
                                    {"900ms", "1.1"}}) {
      SCOPED_TRACE(std::string(model) + ' ' + deaf);
      Rig rig({.model = model,
               .faults = {std::string("deaf_for=") + deaf},
               .options = {.fast_poll = 10s},
               .starts = false});
      rig.advance(5min);
      EXPECT_THAT(untrue(rig), IsEmpty());
      rig.advance(2h);
      std::erase(rig.log, "online");
      EXPECT_THAT(rig.log, ElementsAre(HasSubstr(std::string("set gap: ") + gap)));
    }
  }
}

TEST(Gap, AMonitorThatIsDeafForATenthOfASecondIsKnownInFifteenAndTakesEveryWrite) {
  for (const auto* pin : {"", "SIMULATED0001"}) {
    Rig rig({.model = "p4317q",
             .faults = {"deaf_for=100ms"},
             .options = {.serial_number = pin},
             .starts = false});
    rig.advance(15s);
    EXPECT_THAT(untrue(rig), IsEmpty());
    const auto lost = rig.display.counters().lost_replies;
    for (int value = 1; value < 20; ++value)
      EXPECT_EQ(rig.outcome_of("contrast", std::to_string(value)), "ok");
    EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
    EXPECT_EQ(rig.display.counters().lost_replies, lost);
    EXPECT_EQ(rig.display.counters().outages, 0U);
  }
}

TEST(Gap, IsLearnedByAFirstCommandToo) {
  for (const auto* model : {"p4317q", "7700fullhd"}) {
    for (const bool on : {true, false}) {
      Rig rig({.model = model,
               .on = on,
               .faults = {"deaf_for=100ms"},
               .options = {.polls = false},
               .starts = false});
      EXPECT_EQ(rig.outcome_of_scene(R"({"power": "ON", "brightness": 7})"), "ok") << model << on;
      EXPECT_EQ(rig.real("brightness"), "7");
    }
  }
}

TEST(Gap, TheKeySetsItAndZeroEndsTheLearning) {
  Rig rig({.model = "p4317q", .faults = {"deaf_for=100ms"}, .options = {.gap = 110ms}, .starts = false});
  rig.advance(1h);
  EXPECT_THAT(untrue(rig), IsEmpty());
  EXPECT_EQ(rig.display.counters().lost_replies, 0U);
  rig.reconfigure({.gap = 0s});
  rig.advance(1min);
  EXPECT_GT(rig.display.counters().lost_replies, 20U);
  EXPECT_THAT(rig.log, Not(Contains(HasSubstr("gap"))));
}

TEST(Gap, IsNotLearnedFromLostRepliesOrUnansweredSettings) {
  auto sound = Rig::monitor();
  const auto usual = time_of_a_write(sound);
  for (const auto& faults : {Texts{"lost=once"},
                             {"lost=0.1", "deaf=0.05"},
                             {"no_acks"},
                             {"late=0.1"},
                             {"unanswered=contrast", "unanswered=sharpness", "unanswered=color_format"}}) {
    auto rig = Rig::monitor();
    for (const auto& fault : faults) rig.fault(fault);
    for (int value = 0; value < 30; ++value) {
      rig.outcome_of("brightness", std::to_string(value));
      rig.advance(value % 3 * 1min);
    }
    rig.fault("none");
    rig.advance(20s);
    rig.outcome_of("brightness", "2");
    EXPECT_EQ(time_of_a_write(rig), usual) << faults[0];
    EXPECT_THAT(rig.log, Not(Contains(HasSubstr("gap")))) << faults[0];
  }
}

TEST(Gap, IsGivenUpOnceItIsNotNeeded) {
  auto rig = Rig::monitor();
  rig.advance(1s);
  rig.display.get_all(rig.now());
  const auto usual = time_of_a_write(rig);
  rig.fault("deaf_for=100ms");
  rig.advance(1min);
  EXPECT_GT(time_of_a_write(rig), usual + 200ms);
  rig.fault("none");
  rig.advance(6min);
  EXPECT_EQ(time_of_a_write(rig), usual);
}

TEST(Stall, OneLateReplyIsNeitherOfflineNorStandby) {
  for (const bool has_key : {false, true}) {
    Rig rig({.faults = {"late_by=5.5"}, .options = {.silent_standby = has_key}});
    rig.fault("late=once");
    rig.advance(1min);
    EXPECT_THAT(rig.log, IsEmpty());
    EXPECT_THAT(rig.events, IsEmpty());
  }
}

TEST(Stall, AReadThatIsAlwaysSlowGetsItsValueAndNoOutage) {
  for (const auto& [model, key] : {std::pair{"7700fullhd", "lamp_hours"}, {"p4317q", "contrast"}}) {
    for (const auto* delay : {"late_by=1.5", "late_by=4", "late_by=12"}) {
      Rig rig({.model = model, .faults = {std::string("slow=") + key, delay}, .starts = false});
      rig.advance(1h);
      EXPECT_THAT(rig.log, ElementsAre("online")) << model << delay;
      EXPECT_THAT(untrue(rig), IsEmpty());
      EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
    }
  }
}

TEST(SlowLine, IsNamedOnceWithATimeOutThatCuresIt) {
  for (const auto* model : {"7700fullhd", "p4317q"}) {
    for (const auto delay : {1100ms, 1300ms, 1900ms, 2000ms, 2200ms, 2600ms}) {
      SCOPED_TRACE(model + (" " + std::to_string(delay.count())));
      Rig rig({.model = model, .delay = delay, .starts = false});
      rig.advance(1min);
      for (int second = 0; second < 600; ++second, rig.advance(1s))
        ASSERT_EQ(advice_for(rig.display).size(), 1U) << second;
      const auto advice = advice_for(rig.display);
      EXPECT_EQ(advice[0].at("key"), "timeout");
      rig.reconfigure({.timeout = std::chrono::seconds(advice[0].at("value").get<int>())});
      EXPECT_THAT(advice_for(rig.display), IsEmpty());
      // A read that has gone unanswered is tried again only after 10 minutes.
      rig.advance(20min);
      EXPECT_THAT(rig.log, testing::Contains(HasSubstr("set timeout: ")).Times(1));
      EXPECT_THAT(rig.log, testing::Not(testing::Contains(HasSubstr("offline"))));
      EXPECT_THAT(untrue(rig), IsEmpty());
    }
  }
}

TEST(SlowLine, IsNotBlamedForRepliesThatAreLateNowAndThen) {
  Rig rig({.faults = {"late=0.03"}});
  rig.advance(1h);
  EXPECT_THAT(rig.log, testing::Not(testing::Contains(HasSubstr("set timeout"))));
}

TEST(Stall, AReadThatHangsTheDisplayForAWhileCostsNoOutage) {
  for (const bool has_key : {false, true}) {
    Rig rig({.faults = {"hang=lamp_hours", "late_by=10"},
             .options = {.silent_standby = has_key},
             .starts = false});
    rig.advance(1h);
    EXPECT_THAT(rig.log, ElementsAre("online", HasSubstr("lamp_hours can't be known")));
    EXPECT_THAT(rig.published("power"), ElementsAre("ON"));
    EXPECT_THAT(untrue(rig), ElementsAre("lamp_hours"));
  }
}

TEST(Stall, OneThatHangsItForLongIsLeftOutAfterTheSecondOutage) {
  Rig rig({.faults = {"hang=lamp_hours", "late_by=40"}, .starts = false});
  rig.advance(3h);
  EXPECT_EQ(rig.display.counters().outages, 2U);
  EXPECT_THAT(rig.log.back(), HasSubstr("lamp_hours is no longer polled"));
  EXPECT_THAT(untrue(rig), ElementsAre("lamp_hours"));
  rig.fault("none");
  rig.display.get(rig.setting("lamp_hours"), rig.now());
  rig.advance(1s);
  rig.by_remote("lamp_hours", 801);
  rig.advance(1min);
  EXPECT_THAT(untrue(rig), IsEmpty());
}

TEST(Stall, OneThatIsLeftOutIsTriedOnceADay) {
  Rig rig({.faults = {"hang=lamp_hours", "late_by=40"},
           .options = {.fast_poll = 1min, .slow_poll = 10min},
           .starts = false});
  rig.advance(30h);
  EXPECT_EQ(rig.display.counters().outages, 3U);
  rig.fault("none");
  rig.advance(24h);
  EXPECT_THAT(untrue(rig), IsEmpty());
}

TEST(Stall, ALateReplyIsNotTakenForThatOfTheRetryWhileThatIsStillDue) {
  for (const auto* model : {"7700fullhd", "p4317q"}) {
    for (int late = 990; late < 1100; late += 5) {
      Rig rig({.model = model, .faults = {"late_by=" + std::to_string(late) + "ms"}});
      rig.fault("late=once");
      rig.advance(10s);
      EXPECT_EQ(rig.simulated.breaches(), 0U) << model << ' ' << late;
    }
  }
}

TEST(Stall, NorIsADoubledOneWhileTheNextIsComingInParts) {
  Rig rig({.faults = {"doubled", "split"}});
  for (int value = 0; value < 100; ++value) {
    rig.by_remote("contrast", value);
    rig.display.get(rig.setting("contrast"), rig.now());
    rig.advance(300ms);
  }
  EXPECT_EQ(rig.simulated.breaches(), 0U);
}

TEST(Stall, NorIsADoubledOneThatTakesLongerThanTheSameRequestAgain) {
  for (const auto* model : {"7700fullhd", "p4317q", "p5524q"}) {
    Rig rig({.model = model, .faults = {"doubled"}});
    for (const auto& setting : rig.model.settings) {
      if (!setting.read) continue;
      rig.clear();
      rig.on_step = [&] {
        if (rig.sent.size() < 4) rig.display.get(setting, rig.now());
      };
      rig.advance(1s);
      rig.on_step = {};
      EXPECT_EQ(rig.simulated.breaches(), 0U) << model << ' ' << setting.key;
    }
  }
}

TEST(Stall, OurOwnDoesNotCountTowardsATimeOut) {
  auto rig = Rig::monitor();
  rig.fault("lost=once");
  rig.display.get(rig.setting("contrast"), rig.now());
  rig.freeze(3s);
  rig.display.written_by(rig.now());
  rig.advance(990ms);
  EXPECT_EQ(rig.sent.size(), 1U);
  rig.advance(20ms);
  EXPECT_EQ(rig.sent.size(), 2U);
}

TEST(HoursFilter, AZeroAfterWarmUpIsNeverPublished) {
  for (const bool has_history : {true, false}) {
    Rig rig({.on = has_history, .faults = {"zero_hours_for=3"}});
    for (int cycle = 0; cycle < 3; ++cycle) {
      rig.outcome_of("power", "OFF");
      rig.advance(1h);
      rig.outcome_of("power", "ON");
      rig.advance(cycle == 0 ? 1s : 10s);
    }
    EXPECT_THAT(rig.published("lamp_hours"), Each("800"));
    EXPECT_EQ(rig.state("lamp_hours"), "800");
  }
}

TEST(HoursFilter, NorAfterATimeInWhichTheHoursWereUnknown) {
  Rig rig;
  rig.fault("refuse=lamp_hours");
  rig.advance(1min);
  rig.fault("none");
  rig.by_remote("lamp_hours", 5);
  rig.display.get_all(rig.now());
  rig.advance(3s);
  rig.by_remote("lamp_hours", 801);
  rig.advance(3s);
  EXPECT_THAT(rig.published("lamp_hours"), ElementsAre("None", "801"));
}

TEST(HoursFilter, AFallIsBelievedOnceItHasLasted) {
  Rig rig({.options = {.slow_poll = 1h}});
  rig.by_remote("lamp_hours", 0);
  rig.display.get_all(rig.now());
  rig.advance(29s);
  EXPECT_THAT(rig.published("lamp_hours"), IsEmpty());
  rig.advance(4s);
  EXPECT_THAT(rig.published("lamp_hours"), ElementsAre("0"));
}

TEST(HoursFilter, OrAtOnceAfterOurOwnReset) {
  Rig rig({.allow = {"factory_reset"}});
  rig.by_remote("lamp_hours", 0);
  EXPECT_EQ(rig.outcome_of("factory_reset", "PRESS"), "ok");
  rig.advance(1s);
  EXPECT_EQ(rig.state("lamp_hours"), "0");
}

TEST(OtherReader, IsTheCauseAndItsSilenceIsNoStandby) {
  for (const bool has_key : {false, true}) {
    Rig rig({.faults = {"lost"}, .options = {.silent_standby = has_key}, .starts = false});
    rig.display.port_shared("agetty reads it");
    rig.advance(1min);
    EXPECT_THAT(rig.log, ElementsAre("offline: agetty reads it"));
    EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
    EXPECT_THAT(rig.writes(), IsEmpty());
  }
}

TEST(OtherReader, IsLoggedOnceAndNamedInATimeOutIfSomeRepliesStillCome) {
  Rig rig;
  rig.display.port_shared("agetty reads it");
  rig.advance(1min);
  rig.fault("lost=once");
  EXPECT_EQ(rig.outcome_of("menu", "PRESS"), "timeout");
  EXPECT_THAT(rig.results.back().failure->message, HasSubstr("agetty"));
  EXPECT_THAT(rig.log, ElementsAre("agetty reads it"));
}

}  // namespace
}  // namespace dell2mqtt::display
