#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/display/json.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Polling, ReadsFastAndSlowAndPublishesNothingWhileNothingChanges) {
  Rig rig;
  rig.advance(1min);
  for (const auto* code : {"FF", "26", "4F", "61", "65"}) EXPECT_EQ(rig.count(code), 30) << code;
  EXPECT_EQ(rig.count("36"), 2);
  EXPECT_EQ(rig.count("30"), 0) << "the firmware is read once";
  EXPECT_THAT(rig.events, IsEmpty());
}

TEST(Polling, ReadsOnlyTheStatusInStandbyAndAllOnReachingOn) {
  Rig rig({.on = false, .options = {.slow_poll = 1h}});
  rig.advance(1min);
  EXPECT_THAT(rig.requests(), Each("FF"));
  rig.by_remote("status", "on");
  rig.advance(4s);
  EXPECT_EQ(rig.state("firmware"), "M0R001");
  EXPECT_EQ(rig.state("lamp_hours"), "800");
  EXPECT_THAT(rig.log, IsEmpty());
}

TEST(Polling, ReadsAllAgainAfterAChangeOfSourcePresetOrModeOrAReset) {
  for (const auto& [key, payload] : {std::pair{"source", "DP"},
                                     {"color_preset", "Warm"},
                                     {"pip_mode", "PBP fill"},
                                     {"reset_osd", "PRESS"}}) {
    auto rig = Rig::monitor();
    rig.by_remote("contrast", 1);
    EXPECT_EQ(rig.outcome_of(key, payload), "ok");
    rig.advance(1s);
    EXPECT_EQ(rig.state("contrast"), "1") << key;
  }
  auto rig = Rig::monitor();
  rig.by_remote("contrast", 1);
  rig.by_remote("source", "DP");
  rig.advance(3s);
  EXPECT_EQ(rig.state("contrast"), "1");
}

TEST(Polling, ReadsAllAgainWhenASignalComes) {
  Rig rig({.faults = {"no_signal"}});
  rig.by_remote("v_frequency", 50);
  rig.fault("none");
  rig.advance(3s);
  EXPECT_EQ(rig.state("v_frequency"), "50");
}

TEST(Polling, ACommandWaitsForOneExchangeAtMost) {
  for (auto wait = 20ms; wait < 500ms; wait += 7ms) {
    Rig rig({.starts = false});
    rig.advance(wait);
    rig.clear();
    EXPECT_EQ(rig.outcome_of("brightness", "1"), "ok");
    EXPECT_EQ(rig.requests().at(0), "35 01") << wait.count();
  }
}

TEST(Polling, AStreamOfCommandsDoesNotStopTheStatusPoll) {
  Rig rig;
  for (int i = 0; i < 2000; ++i) {
    rig.set("brightness", std::to_string(i % 100));
    rig.advance(5ms);
  }
  EXPECT_GE(rig.count("FF"), 4);
  EXPECT_EQ(rig.count("26"), 0) << "commands go before the other polls";
}

TEST(Polling, ASettingThatFailsIsNoneAndIsLoggedOnce) {
  for (const std::string fault : {"refuse", "unanswered", "garbage"}) {
    Rig rig;
    rig.fault(fault + "=tint");
    rig.advance(1h);
    EXPECT_THAT(rig.published("tint"), ElementsAre("None")) << fault;
    EXPECT_THAT(rig.log, ElementsAre(HasSubstr("tint can't be known"))) << fault;
    rig.fault("none");
    rig.advance(11min);
    EXPECT_EQ(rig.state("tint"), "50");
  }
}

TEST(Polling, AnUnansweredSettingIsAskedEverLessOften) {
  Rig rig;
  rig.fault("unanswered=volume");
  rig.advance(1h);
  rig.clear();
  rig.advance(1h);
  EXPECT_EQ(rig.count("4F"), 6);
}

TEST(Polling, NoDamagedReplyIsPublished) {
  for (const auto* model : {"7700fullhd", "p4317q"}) {
    Rig rig({.model = model});
    // Every tenth reply, so that no setting is lost three times in a row.
    rig.simulated.on_request = [&](ByteView /*frame*/) {
      if (rig.sent.size() % 10 == 0) rig.fault("damaged=once");
    };
    rig.advance(20min);
    EXPECT_THAT(rig.events, IsEmpty()) << model;
  }
}

TEST(Polling, ADoubledOrLateReplyIsNotTakenForAnotherWindows) {
  for (const auto* fault : {"doubled", "late=0.1"}) {
    Rig rig({.model = "p4317q", .faults = {fault}, .starts = false});
    rig.by_remote("window_2_source", "DP");
    rig.by_remote("window_4_source", "VGA");
    rig.advance(20min);
    for (const auto* key : {"window_1_source", "window_2_source", "window_3_source", "window_4_source"}) {
      EXPECT_THAT(rig.published(key), Each(testing::AnyOf(rig.real(key), "None"))) << fault;
      EXPECT_EQ(rig.state(key), rig.real(key));
    }
  }
}

TEST(Polling, AReplyThatComesTooSoonDoesNotPutASecondRequestOnTheWire) {
  auto rig = Rig::monitor();
  rig.display.get_all(rig.now());
  rig.display.received(*parse_hex("6F 37 04 02 00 20 01 7F"), rig.now());
  EXPECT_THAT(rig.requests(), ElementsAre("20"));
}

TEST(Polling, TakesSplitRepliesAndFrequenciesOfEitherLength) {
  Rig rig({.faults = {"split"}, .starts = false});
  rig.by_remote("v_frequency", 300);
  rig.advance(2min);
  EXPECT_THAT(rig.published("h_frequency"), ElementsAre("67"));
  EXPECT_THAT(rig.published("v_frequency"), ElementsAre("300"));
}

TEST(Polling, WhateverADisplaySendsIsPublishedAsUtf8) {
  const Rig rig({.model = "p4317q", .faults = {"garbage=model_name"}});
  EXPECT_EQ(rig.state("model_name"), "???????????");
  EXPECT_TRUE(is_utf8(rig.last_state));
}

TEST(Polling, MasksNarrowTheOptionsButNeverHideTheOneInUse) {
  Rig rig({.model = "p4317q", .starts = false});
  rig.simulated.device().set_mask(0x61, 0x03);
  rig.advance(2s);
  const auto labels = [&] { return rig.display.store().unit().labels(rig.setting("window_3_source")); };
  EXPECT_THAT(labels(), ElementsAre("HDMI 1", "HDMI 2"));
  EXPECT_EQ(rig.outcome_of("source", "DP"), "invalid_value");
  rig.by_remote("source", "DP");
  rig.advance(3s);
  EXPECT_THAT(labels(), ElementsAre("HDMI 1", "HDMI 2", "DP"));
}

TEST(Get, ReadsNowAndPublishesEvenIfUnchanged) {
  Rig rig;
  rig.by_remote("tint", 1);
  for (const auto* key : {"brightness", "tint", "power", "freeze", "menu"}) {
    rig.display.get(rig.setting(key), rig.now());
  }
  rig.advance(500ms);
  EXPECT_THAT(rig.events, ElementsAre("freeze=None", "brightness=50", "tint=1", "power=ON", "state"));
}

TEST(Get, OfEverythingPublishesTheStateOnceAllIsRead) {
  auto rig = Rig::monitor();
  rig.by_remote("serial_number", "NEW");
  rig.display.get_all(rig.now());
  rig.advance(1s);
  EXPECT_THAT(rig.events, ElementsAre("serial_number=NEW", "state"));
  rig.display.get_all(rig.now());
  rig.advance(1s);
  EXPECT_THAT(rig.events, ElementsAre("serial_number=NEW", "state", "state"));
}

TEST(Get, DuringAMissedStatusReadIsStillRead) {
  for (const bool is_for_all : {false, true}) {
    auto rig = Rig::monitor();
    rig.fault("silent");
    while (rig.display.counters().lost_replies == 0) rig.advance(10ms);
    rig.fault("silent=off");
    rig.by_remote("firmware", "NEW");
    if (is_for_all) {
      rig.display.get_all(rig.now());
    } else {
      rig.display.get(rig.setting("firmware"), rig.now());
    }
    rig.advance(3s);
    EXPECT_THAT(rig.events, ElementsAre("firmware=NEW", "state")) << is_for_all;
  }
}

TEST(Get, InStandbyOrOfflinePublishesTheLastValue) {
  Rig rig;
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "ok");
  for (int round = 0; round < 2; ++round) {
    rig.clear();
    rig.display.get(rig.setting("brightness"), rig.now());
    rig.advance(100ms);
    rig.display.get_all(rig.now());
    rig.advance(500ms);
    EXPECT_THAT(rig.events, ElementsAre("brightness=50", "state"));
    rig.display.port_failed("gone", rig.now());
  }
}

TEST(Offline, ComesAfterSixStatusReadsBackToBack) {
  Rig rig;
  rig.fault("silent");
  rig.advance(7400ms);
  EXPECT_TRUE(rig.display.is_online());
  rig.advance(200ms);
  EXPECT_EQ(rig.requests(), Texts(6, "FF"));
  EXPECT_THAT(rig.log, ElementsAre("offline: no answer at 19200 baud, though there was one before; check the "
                                   "display's power and its cable"));
  EXPECT_EQ(rig.reopenings, 1);
}

TEST(Offline, AnHourOfSilenceCostsOneLogLineAndOneOnItsReturn) {
  Rig rig;
  rig.fault("silent");
  rig.advance(1h);
  rig.fault("none");
  rig.advance(10s);
  EXPECT_THAT(rig.log, ElementsAre(HasSubstr("offline"), "online"));
  EXPECT_THAT(rig.events, IsEmpty()) << "the settings keep their values";
  EXPECT_GE(rig.count("30"), 1) << "the firmware is read each time it comes online";
}

TEST(Offline, CommandsFailAtOnceAndAreNeverKept) {
  Rig rig;
  rig.set("menu", "PRESS");
  rig.set("volume", "1");
  rig.display.port_failed("unplugged", rig.now());
  rig.set("power", "OFF");
  EXPECT_EQ(rig.results.size(), 3U);
  EXPECT_THAT(rig.outcomes(), Each("offline"));
  rig.display.port_opened(rig.now());
  rig.advance(1min);
  EXPECT_THAT(rig.writes(), ElementsAre("02"));
}

TEST(Restore, ChangesNothingThatHasBeenRead) {
  Rig rig({.faults = {"refuse=tint"}});
  for (const auto* key : {"tint", "brightness"}) rig.display.restore({{&rig.setting(key), 1}});
  EXPECT_EQ(rig.state("tint"), "None");
  EXPECT_EQ(rig.state("brightness"), "50");
}

TEST(Restore, TheLastStateHoldsUntilItIsRead) {
  Rig rig({.on = false, .source_names = {{"HDMI-A", "TV"}}, .starts = false});
  const auto* state =
      R"({"power": "ON", "source": "TV", "brightness": 7, "freeze": "ON", "volume": 99, "tint": "x", "z": 1})";
  rig.display.restore(parse_state(rig.display.store().unit(), state));
  rig.advance(5s);
  for (const auto& [key, value] : {std::pair{"power", "OFF"},
                                   {"source", "TV"},
                                   {"brightness", "7"},
                                   {"freeze", "OFF"},
                                   {"volume", "None"},
                                   {"tint", "None"}}) {
    EXPECT_EQ(rig.state(key), value) << key;
  }
  for (const auto* junk : {"", "[", "[[[]]]", "7"}) {
    EXPECT_THAT(parse_state(rig.display.store().unit(), junk), IsEmpty());
  }
}

}  // namespace
}  // namespace dell2mqtt::display
