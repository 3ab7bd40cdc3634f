#include "dell2mqtt/display/json.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

const Texts kModels{"1609wx", "7700fullhd", "p4317q", "p5524q"};

Duration time_of(Rig& rig, const std::string& key, const std::string& payload) {
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of(key, payload), "ok") << key;
  return rig.now() - start;
}

std::string other_source(const Rig& rig) { return rig.setting("source").options.at(1).label; }

TEST(NoAcks, AreLearntFromOneWriteOnEveryModel) {
  for (const auto& model : kModels) {
    for (const auto* more : {"echo=off", "echo"}) {
      Rig rig({.model = model, .faults = {"no_acks", more}});
      EXPECT_GT(time_of(rig, "brightness", "1"), 1s);
      EXPECT_LT(time_of(rig, "contrast", "2"), 250ms) << model;
      EXPECT_LT(time_of(rig, "source", other_source(rig)), 250ms) << model;
      EXPECT_EQ(rig.writes().size(), 3U);
    }
  }
}

TEST(NoAcks, SpeedUpStepsTogglesAndPowerToo) {
  Rig projector({.model = "1609wx", .faults = {"no_acks"}});
  EXPECT_LT(time_of(projector, "v_keystone", "5"), 2s);
  EXPECT_LT(time_of(projector, "mute", "toggle"), 250ms);
  Rig monitor({.model = "p5524q", .faults = {"no_acks"}});
  time_of(monitor, "power", "OFF");
  EXPECT_LT(time_of(monitor, "power", "ON"), 250ms);
}

TEST(NoAcks, LeaveAButtonUnconfirmedAndSaySo) {
  Rig rig({.faults = {"no_acks"}});
  time_of(rig, "brightness", "1");
  EXPECT_EQ(rig.outcome_of("menu", "PRESS"), "timeout");
  EXPECT_THAT(rig.results[1].failure->message, HasSubstr("this display acknowledges no write"));
  EXPECT_EQ(rig.count("02"), 1);
}

TEST(NoAcks, AreUnlearntAtOnceByADisplayThatIsOnlySlow) {
  for (const auto& model : kModels) {
    Rig rig({.model = model, .faults = {"late_by=0.4"}, .options = {.fast_poll = 1h, .slow_poll = 1h}});
    rig.fault("lost=once");
    for (const auto* value : {"1", "2", "3"}) {
      if (*value != '1') rig.fault("late=once");
      rig.clear();
      time_of(rig, "brightness", value);
    }
    EXPECT_GT(rig.sent.at(1).at - rig.sent.at(0).at, 400ms) << "the read-back waits for the acknowledgement";
  }
}

TEST(UnknownRead, AnAcknowledgedWriteIsOkAndItsValueStays) {
  for (const auto& model : kModels) {
    SCOPED_TRACE(model);
    Rig rig({.model = model, .faults = {"unreadable=source"}, .starts = false});
    rig.advance(1min);
    EXPECT_EQ(rig.state("source"), "None");
    EXPECT_FALSE(rig.display.store().unit().can_read(rig.setting("source")));
    EXPECT_LT(time_of(rig, "source", other_source(rig)), 100ms);
    rig.advance(1h);
    EXPECT_THAT(rig.published("source"), ElementsAre(rig.real("source")));
    EXPECT_THAT(rig.log, ElementsAre("online", HasSubstr("source can't be read")));
  }
}

TEST(UnknownRead, MayFirstShowInTheReadBackOrInAScenesRead) {
  for (const auto& model : kModels) {
    for (const bool is_scene : {false, true}) {
      Rig rig({.model = model});
      rig.fault("unreadable=brightness");
      EXPECT_EQ(is_scene ? rig.outcome_of_scene(R"({"brightness": 7})") : rig.outcome_of("brightness", "7"),
                "ok");
      rig.advance(1min);
      EXPECT_EQ(rig.outcome_of("brightness", "up"), "ok");
      EXPECT_EQ(rig.real("brightness"), "8");
      EXPECT_THAT(rig.published("brightness"), is_scene ? Texts({"None", "7", "8"}) : Texts({"7", "8"}));
    }
  }
}

TEST(UnknownRead, IsThenLikeAnySettingThatCantBeRead) {
  Rig rig({.faults = {"unreadable=volume"}, .allow = {"factory_reset"}, .starts = false});
  rig.display.restore({{&rig.setting("volume"), 3}});
  rig.advance(1min);
  EXPECT_EQ(rig.state("volume"), "3");
  for (const auto* button : {"factory_reset", "volume_up"}) {
    time_of(rig, "volume", "4");
    time_of(rig, button, "PRESS");
    EXPECT_EQ(rig.state("volume"), "None") << button;
  }
  EXPECT_EQ(rig.outcome_of("volume", "up"), "invalid_value");
}

TEST(UnknownRead, AnOldReadingGoesAndANewOneIsTakenAgain) {
  Rig rig;
  rig.fault("unreadable=volume");
  rig.advance(1min);
  rig.fault("none");
  rig.advance(3s);
  EXPECT_THAT(rig.events, ElementsAre("volume=None", "options", "state", "options", "volume=10", "state"));
}

TEST(UnknownRead, ConfirmsNothingWithoutAnAcknowledgement) {
  Rig rig({.faults = {"no_acks"}});
  rig.fault("unreadable=brightness");
  EXPECT_EQ(rig.outcome_of("brightness", "7"), "timeout");
  EXPECT_EQ(rig.state("brightness"), "None");
}

TEST(UnknownRead, StillStopsWhatNeedsAReadingFirst) {
  for (const auto& [key, payload] : {std::pair{"mute", "ON"}, {"video_mode", "Movie"}}) {
    Rig rig({.model = "1609wx", .faults = {std::string("unreadable=") + key}});
    EXPECT_EQ(rig.outcome_of(key, payload), "refused");
    EXPECT_THAT(rig.writes(), IsEmpty());
  }
}

TEST(LineEcho, IsLookedPastWholeOrSplitAndCostsNoTime) {
  for (const auto& model : kModels) {
    Rig plain({.model = model});
    for (const auto* more : {"split=off", "split", "doubled"}) {
      Rig rig({.model = model, .faults = {"echo", more}});
      rig.advance(5s);
      EXPECT_EQ(to_json(state_of(rig.display.store())), to_json(state_of(plain.display.store()))) << more;
      EXPECT_THAT(rig.log, IsEmpty());
    }
    Rig rig({.model = model, .faults = {"echo"}});
    EXPECT_EQ(time_of(rig, "brightness", "0"), time_of(plain, "brightness", "0"));
  }
}

TEST(LineEcho, IsNoAcknowledgementEvenIfItIsDamaged) {
  for (const auto& [fault, outcome] : {std::pair{"unanswered=menu", "timeout"}, {"refuse=menu", "refused"}}) {
    for (unsigned seed = 1; seed <= 50; ++seed) {
      Rig rig({.faults = {"echo", fault}, .seed = seed});
      if (seed > 1) rig.fault("damaged=once");
      EXPECT_EQ(rig.outcome_of("menu", "PRESS"), outcome) << seed;
    }
  }
}

TEST(LineEcho, AloneIsOfflineAndSaysSo) {
  for (const auto& model : kModels) {
    Rig rig({.model = model, .faults = {"echo", "silent"}, .starts = false});
    rig.advance(1h);
    EXPECT_THAT(rig.log,
                ElementsAre(AllOf(HasSubstr("offline"), HasSubstr("only the echo of each request"))));
    EXPECT_THAT(rig.events, IsEmpty());
  }
}

TEST(LineEcho, IsNoPartOfARawReply) {
  Rig rig({.faults = {"echo"}, .allow = {"raw"}});
  EXPECT_EQ(rig.outcome_of("raw", "BE EF 10 05 00 DA 7F 11 11 01 00 2F"), "ok");
  EXPECT_EQ(to_json(rig.results[0]), R"({"status":"ok","data":{"raw":"00 2F 20 03"}})");
  EXPECT_EQ(rig.outcome_of("raw", "01 02"), "timeout");
  EXPECT_THAT(rig.results[1].failure->message, HasSubstr("only the echo"));
}

TEST(LineEcho, IsNotSeenInAReplyThatEndsLikeARequest) {
  // "7Q" is 37 51, as a request starts.
  Rig rig({.model = "p4317q", .starts = false});
  rig.by_remote("serial_number", std::string("7Q\x02\xEB"));
  rig.advance(3s);
  EXPECT_EQ(rig.state("serial_number"), "7Q??");
  EXPECT_EQ(rig.display.counters().lost_replies, 0U);
}

TEST(Interruption, IsNotReportedAndLosesNoCommand) {
  Rig rig;
  rig.interrupt();
  rig.set("menu", "PRESS");
  rig.set("volume", "1");
  EXPECT_THAT(rig.sent, IsEmpty());
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("02", "68 01"));
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(Interruption, IsNotTakenForTheDisplaysSilence) {
  for (Duration silence = 100ms;; silence += 100ms) {
    auto rig = Rig::monitor();
    rig.fault("silent");
    rig.advance(silence);
    if (!rig.log.empty()) break;
    rig.interrupt(5s);
    rig.advance(4s);
    ASSERT_THAT(rig.log, IsEmpty()) << to_seconds(silence);
  }
}

TEST(Interruption, AfterEachRequestHidesNoSilentDisplay) {
  for (const Duration away : {100ms, 2000ms}) {
    auto rig = Rig::monitor();
    rig.fault("silent");
    for (auto requests = rig.sent.size(); rig.log.empty() && requests < 100; rig.advance(100ms)) {
      if (std::exchange(requests, rig.sent.size()) < rig.sent.size()) rig.interrupt(away);
    }
    EXPECT_THAT(
        rig.log,
        ElementsAre(testing::HasSubstr("no answer at 9600 baud, and the server closed the connection")));
  }
}

TEST(Interruption, NeverRepeatsAButtonThatWasOnTheWire) {
  Rig rig;
  rig.set("menu", "PRESS");
  rig.interrupt();
  EXPECT_THAT(rig.outcomes(), ElementsAre("timeout"));
  EXPECT_THAT(rig.writes(), ElementsAre("02"));
}

}  // namespace
}  // namespace dell2mqtt::display
