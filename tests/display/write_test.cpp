#include "dell2mqtt/display/json.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Contains;
using testing::Each;
using testing::ElementsAre;
using testing::IsEmpty;

TEST(Write, IsReadBackBeforeItIsPublishedAndNeedsNoReadFirst) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("brightness", "60"), "ok");
  EXPECT_THAT(rig.requests(), ElementsAre("35 3C", "36"));
  EXPECT_THAT(rig.events, ElementsAre("brightness=60", "state", "result"));
  EXPECT_EQ(to_json(rig.results[0]), R"({"status":"ok","data":{"brightness":60}})");
}

TEST(Write, GoesOutEvenIfTheCacheHasThatValue) {
  Rig rig;
  rig.by_remote("brightness", 10);
  EXPECT_EQ(rig.outcome_of("brightness", "50"), "ok");
  EXPECT_EQ(rig.real("brightness"), "50");
  EXPECT_THAT(rig.published("brightness"), ElementsAre("50"));
}

TEST(Write, ABadValueSendsNothingAndSnapsTheSliderBack) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("brightness", "140"), "invalid_value");
  EXPECT_THAT(rig.events, ElementsAre("brightness=50", "state", "result"));
  EXPECT_EQ(
      to_json(rig.results[0]),
      R"({"status":"error","code":"invalid_value","error":"brightness takes 0 to 100, not 140","data":{"brightness":50}})");
  EXPECT_EQ(rig.outcome_of("brightnes", "1"), "unknown_setting");
  EXPECT_THAT(rig.results[1].failure->message, testing::HasSubstr("did you mean \"brightness\""));
  EXPECT_EQ(rig.outcome_of("lamp_hours", "1"), "read_only");
  EXPECT_EQ(rig.outcome_of("factory_reset", "PRESS"), "forbidden");
  EXPECT_EQ(rig.outcome_of("change_password", "11112222"), "forbidden");
  EXPECT_EQ(rig.outcome_of("raw", "00"), "forbidden");
  EXPECT_EQ(rig.outcome_of("menu", std::string(kLargestPayload + 1, 'x')), "too_large");
  EXPECT_THAT(rig.sent, IsEmpty());
}

TEST(Write, TogglesAndStepsStartFromAFreshReading) {
  Rig rig;
  rig.by_remote("mute", "ON");
  rig.by_remote("volume", 19);
  for (const auto* payload : {"up", "up", "down"}) rig.set("volume", payload);
  rig.set("mute", "toggle");
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("68 14", "68 13", "5F"));
}

TEST(Write, ACommandThatMayToggleIsSentOnlyIfNeeded) {
  Rig rig({.model = "1609wx"});
  rig.by_remote("mute", "ON");
  EXPECT_EQ(rig.outcome_of("mute", "ON"), "ok");
  EXPECT_THAT(rig.writes(), IsEmpty());
  EXPECT_EQ(rig.real("mute"), "ON");
}

TEST(Write, MergesAGainIntoAFreshBlock) {
  auto rig = Rig::monitor();
  rig.by_remote("gain_blue", 7);
  EXPECT_EQ(rig.outcome_of("gain_red", "1"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("49 00 01 32 07 32 32 32"));
  EXPECT_EQ(rig.state("gain_blue"), "7");
}

TEST(Write, WaitsOutStaleReadingsWithoutPublishingThem) {
  Rig rig({.faults = {"stale", "stale_for=2.9"}});
  EXPECT_EQ(rig.outcome_of("volume", "3"), "ok");
  EXPECT_THAT(rig.published("volume"), ElementsAre("3"));
  EXPECT_THAT(rig.writes(), ElementsAre("68 03"));
}

TEST(Write, ANewerValueNeverStartsFromAStaleReading) {
  Rig rig({.model = "p4317q", .faults = {"stale"}});
  rig.set("gain_red", "10");
  rig.advance(200ms);
  rig.set("gain_red", "50");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "ok"));
  EXPECT_EQ(rig.real("gain_red"), "50");
}

TEST(Write, IsNotAppliedAfterThreeSecondsOrTheModelsOwnTime) {
  for (const auto& [key, payload, settle] :
       {std::tuple{"brightness", "1", 3s}, {"pip_mode", "PBP fill", 6s}}) {
    Rig rig({.model = "p4317q", .faults = {"ignored"}});
    const auto start = rig.now();
    EXPECT_EQ(rig.outcome_of(key, payload), "not_applied");
    EXPECT_NEAR(to_seconds(rig.now() - start), to_seconds(settle), 0.2);
    EXPECT_THAT(rig.published(key), ElementsAre(rig.real(key)));
  }
}

TEST(Write, SilenceWhileSettlingIsNotOffline) {
  Rig rig({.model = "p4317q", .options = {.timeout = 200ms}});
  rig.set("pip_mode", "PBP fill");
  rig.fault("silent");
  rig.advance(5500ms);
  rig.fault("none");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(Write, ARefusalIsTriedAgainOnlyWhileTheDisplayIsKnownToBeBusy) {
  auto rig = Rig::monitor();
  rig.fault("refuse=window_2_source");
  EXPECT_EQ(rig.outcome_of("window_2_source", "DP"), "refused");
  EXPECT_EQ(rig.writes().size(), 1U);
  rig.scene(R"({"pip_mode": "PBP fill", "window_2_source": "DP"})");
  rig.advance(4s);
  rig.fault("none");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
}

TEST(Write, IsTriedAgainIfItWasLost) {
  for (const auto* model : {"7700fullhd", "p5524q"}) {
    for (const auto* fault : {"deaf=once", "lost=once", "damaged=once", "late=once"}) {
      Rig rig({.model = model});
      rig.fault(fault);
      EXPECT_EQ(rig.outcome_of("brightness", "9"), "ok") << model << ' ' << fault;
      EXPECT_EQ(rig.real("brightness"), "9");
    }
  }
}

TEST(Write, TimesOutIfTheSettingNeverAnswers) {
  Rig rig;
  rig.fault("unanswered=tint");
  EXPECT_EQ(rig.outcome_of("tint", "9"), "timeout");
  EXPECT_TRUE(rig.display.is_online());
}

TEST(Write, AButtonOrASecretIsNeverSentTwice) {
  for (const auto& [key, request] : {std::pair{"menu", "02"}, {"password", "56 31 32 33 34"}}) {
    Rig rig;
    rig.fault("lost=once");
    EXPECT_EQ(rig.outcome_of(key, "1234"), "timeout");
    EXPECT_THAT(rig.writes(), ElementsAre(request));
    EXPECT_THAT(to_json(rig.results[0]), Not(testing::HasSubstr("1234")));
  }
}

TEST(Write, AButtonPublishesWhatItMoved) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("volume_up", "PRESS"), "ok");
  EXPECT_THAT(rig.events, ElementsAre("volume=11", "state", "result"));
}

TEST(Write, ALateReplyIsNotTakenForTheNextAcknowledgement) {
  Rig rig;
  rig.fault("late=once");
  rig.fault("refuse=enter");
  rig.set("menu", "PRESS");
  rig.set("enter", "PRESS");
  EXPECT_THAT(rig.outcomes(), ElementsAre("timeout", "refused"));
}

TEST(Write, NeitherAreBytesAfterAnAcknowledgementOrADoubledReading) {
  for (const auto* fault : {"trailing", "doubled"}) {
    Rig rig({.faults = {fault, "refuse=enter"}});
    for (const auto* key : {"menu", "enter", "volume_up", "enter"}) rig.set(key, "PRESS");
    EXPECT_THAT(rig.outcomes(), ElementsAre("ok", "refused", "ok", "refused")) << fault;
  }
}

TEST(Write, TriesTheSecondCrcAndRemembersIt) {
  Rig rig({.faults = {"second_crc"}});
  EXPECT_EQ(rig.outcome_of("closed_captions", "CC1"), "ok");
  EXPECT_EQ(rig.outcome_of("closed_captions", "CC2"), "ok");
  Texts crcs;
  for (const auto& sent : rig.sent) {
    if (sent.is_write) crcs.push_back(to_hex(ByteView(sent.frame).subspan(5, 2)));
  }
  EXPECT_THAT(crcs, ElementsAre("2A 7E", "DA 9A", "DA 9A"));
}

TEST(Write, WhatCantBeReadIsKnownOnlyOnceAcknowledged) {
  Rig rig({.allow = {"factory_reset"}});
  EXPECT_EQ(rig.state("wireless"), "None");
  EXPECT_EQ(rig.outcome_of("wireless", "toggle"), "invalid_value");
  EXPECT_EQ(rig.outcome_of("wireless", "ON"), "ok");
  EXPECT_EQ(rig.outcome_of("wireless", "toggle"), "ok");
  EXPECT_EQ(rig.outcome_of("factory_reset", "PRESS"), "ok");
  EXPECT_THAT(rig.published("wireless"), ElementsAre("None", "ON", "OFF", "None"));

  EXPECT_EQ(rig.outcome_of("freeze", "OFF"), "ok");
  rig.fault("unanswered=freeze");
  EXPECT_EQ(rig.outcome_of("freeze", "ON"), "timeout");
  EXPECT_EQ(rig.state("freeze"), "None");
}

TEST(Write, ASourceWithNoSignalKeepsTheChoice) {
  Rig rig({.faults = {"no_signal"}, .source_names = {{"HDMI-B", "Apple TV"}}});
  EXPECT_EQ(rig.state("source"), "None");
  EXPECT_EQ(rig.outcome_of("source", "hdmi b"), "ok");
  rig.advance(1min);
  EXPECT_THAT(rig.published("source"), ElementsAre("Apple TV"));
}

TEST(Write, ASourceThatWeDidNotChooseIsUnknownWithoutASignal) {
  Rig rig;
  rig.fault("no_signal");
  rig.advance(3s);
  rig.fault("none");
  rig.advance(3s);
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.published("source"), ElementsAre("None", "VGA-A"));
  EXPECT_THAT(rig.signals, ElementsAre("ON", "OFF", "ON", "None"));
}

TEST(Write, EarlyFirmwareIsConfirmedByReading) {
  Rig rig({.model = "p4317q", .faults = {"early_firmware"}});
  EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
  const auto start = rig.now();
  EXPECT_EQ(rig.outcome_of("brightness", "2"), "ok");
  EXPECT_LT(rig.now() - start, 300ms) << "it has learnt not to wait for an acknowledgement";
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("30 01", "30 02", "20 00"));
}

TEST(Write, RawBytesGoOutAsTheyAre) {
  Rig rig({.allow = {"raw"}});
  EXPECT_EQ(rig.outcome_of("raw", "xyz"), "invalid_value");
  EXPECT_EQ(rig.outcome_of("raw", "BE EF 10 05 00 DA 7F 11 11 01 00 2F"), "ok");
  EXPECT_EQ(to_json(rig.results[1]), R"({"status":"ok","data":{"raw":"00 2F 20 03"}})");
  EXPECT_EQ(rig.outcome_of("raw", "01 02"), "timeout");
}

TEST(Steps, ReachAnOptionRoundTheCycle) {
  Rig rig({.faults = {"stale"}});
  rig.by_remote("video_mode", "sRGB");
  EXPECT_EQ(rig.outcome_of("video_mode", "Bright"), "ok");
  EXPECT_THAT(rig.writes(), ElementsAre("10", "10", "10"));
}

TEST(Steps, StopWhenNothingMoves) {
  for (const auto& [key, payload] : {std::pair{"aspect_ratio", "16:9"}, {"v_keystone", "5"}}) {
    Rig rig({.faults = {"ignored"}});
    EXPECT_EQ(rig.outcome_of(key, payload), "not_applied");
    EXPECT_EQ(rig.writes().size(), 1U);
  }
}

TEST(Steps, StopWhenTheCycleCloses) {
  Rig rig;
  // As on a source that lacks the mode.
  rig.simulated.device().on_change = [&](const catalog::Setting& /*setting*/, const catalog::Value& value) {
    if (value == catalog::Value("Movie")) rig.by_remote("video_mode", "sRGB");
  };
  EXPECT_EQ(rig.outcome_of("video_mode", "Movie"), "not_applied");
  EXPECT_EQ(rig.writes().size(), 4U);
  EXPECT_EQ(rig.state("video_mode"), "Presentation");
}

TEST(Steps, AreNeverRepeatedForALostReply) {
  Rig rig;
  rig.simulated.on_request = [&](ByteView frame) {
    if (frame.back() == 0x13) rig.fault(rig.count("13") == 1 ? "lost=once" : "deaf=once");
  };
  EXPECT_EQ(rig.outcome_of("v_keystone", "1"), "ok");
  EXPECT_EQ(rig.outcome_of("v_keystone", "2"), "timeout");
  EXPECT_THAT(rig.writes(), ElementsAre("13", "13"));
}

TEST(Steps, TurnToANewerValueOnTheWay) {
  Rig rig;
  rig.set("v_keystone", "80");
  rig.advance(200ms);
  rig.set("v_keystone", "0");
  EXPECT_THAT(rig.outcomes(), ElementsAre("superseded", "ok"));
  EXPECT_LT(rig.writes().size(), 20U);
}

TEST(Steps, LearnWhichWayUpMoves) {
  for (const int start : {0, 88}) {
    Rig rig({.faults = {"reversed_steps"}});
    rig.by_remote("v_keystone", start);
    EXPECT_EQ(rig.outcome_of("v_keystone", "-3"), "ok");
    rig.clear();
    EXPECT_EQ(rig.outcome_of("v_keystone", "-4"), "ok");
    EXPECT_THAT(rig.writes(), ElementsAre("13"));
  }
}

TEST(Queue, AThousandValuesCostAHandfulOfWritesAndTheLastLands) {
  Rig rig;
  for (int i = 1; i <= 1000; ++i) rig.set("brightness", std::to_string(i % 97));
  const auto outcomes = rig.outcomes();
  EXPECT_THAT(outcomes, Contains("superseded").Times(998));
  EXPECT_EQ(outcomes.back(), "ok");
  EXPECT_THAT(rig.published("brightness"), ElementsAre("1", "30"));
  EXPECT_EQ(rig.writes().size(), 2U);
}

TEST(Queue, RunsInTheOrderOfArrivalAndEveryPressCounts) {
  Rig rig;
  for (const auto* key : {"menu", "down", "down", "enter"}) rig.set(key, "PRESS");
  rig.set("contrast", "1");
  rig.set("blank", "toggle");
  rig.set("blank", "toggle");
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.writes(), ElementsAre("02", "04", "04", "40", "37 01", "0F", "64"));
}

TEST(Queue, IsBusyPastItsLimitButTakesPowerAndNewerValues) {
  Rig rig;
  rig.set("menu", "PRESS");
  rig.set("brightness", "1");
  for (std::size_t i = 1; i < kLongestQueue; ++i) rig.set("down", "PRESS");
  EXPECT_THAT(rig.results, IsEmpty());
  rig.set("up", "PRESS");
  rig.set("brightness", "2");
  rig.set("power", "OFF");
  const auto outcomes = rig.outcomes();
  EXPECT_THAT(Texts(outcomes.begin(), outcomes.begin() + 2), ElementsAre("busy", "superseded"));
  EXPECT_THAT(outcomes, Contains("ok").Times(258));
}

}  // namespace
}  // namespace dell2mqtt::display
