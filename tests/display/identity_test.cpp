#include "dell2mqtt/display/json.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr auto kSimulated = "SIMULATED0001";

RigSetup pinned_to(const std::string& number, bool on = true, const Texts& faults = {}) {
  return {.model = "p4317q",
          .on = on,
          .faults = faults,
          .allow = {"raw"},
          .options = {.serial_number = number},
          .starts = false};
}

void restore(Rig& rig, const std::string& state) {
  rig.display.restore(parse_state(rig.display.store().unit(), state));
}

TEST(Pin, AStrangerIsOfflineUnwrittenAndUnpublishedUntilOursIsBack) {
  for (const bool on : {true, false}) {
    Rig rig(pinned_to("OURS1", on));
    rig.set("brightness", "1");
    rig.advance(1min);
    for (Duration wait{}; wait < 6s; wait += 1s) {
      rig.set("power", "ON");
      rig.advance(wait);
    }
    EXPECT_THAT(rig.outcomes(), Each("offline"));
    EXPECT_THAT(rig.log, ElementsAre("offline: another unit answers: its serial number is SIMULATED0001, and "
                                     "serial_number is OURS1"));
    EXPECT_THAT(rig.writes(), IsEmpty());
    for (const auto& [key, value] : state_of(rig.display.store()))
      EXPECT_FALSE(catalog::is_known(value)) << key;

    rig.by_remote("serial_number", "ours1");
    rig.advance(10s);
    EXPECT_EQ(rig.outcome_of_scene(R"({"power": "ON", "brightness": 1})"), "ok");
  }
}

TEST(Pin, ACableMovedBetweenTwoPollsIsNoticedBeforeAnyWriteOrRead) {
  for (const auto& [key, payload] : {std::pair{"brightness", "1"},
                                     {"power", "OFF"},
                                     {"reset_osd", "PRESS"},
                                     {"raw", "37 51 03 EA 30 64 DB"},
                                     {"", ""}}) {
    Rig rig(pinned_to(kSimulated));
    rig.advance(2500ms);
    rig.clear();
    rig.by_remote("serial_number", "OTHER");
    rig.by_remote("contrast", 1);
    if (*key) rig.set(key, payload);
    rig.display.get(rig.setting("contrast"), rig.now());
    rig.advance(1min);
    EXPECT_THAT(rig.outcomes(), Each("offline"));
    EXPECT_THAT(rig.writes(), IsEmpty()) << key;
    EXPECT_THAT(rig.published("contrast"), ElementsAre("50"));
  }
}

TEST(Pin, CostsOneReadForEachRunOfExchanges) {
  Rig rig(pinned_to(kSimulated));
  rig.advance(2500ms);
  rig.clear();
  rig.set("brightness", "1");
  rig.set("contrast", "2");
  EXPECT_THAT(rig.outcomes(), Each("ok"));
  EXPECT_THAT(rig.requests(), ElementsAre("02", "30 01", "30", "31 02", "31"));
}

TEST(Pin, AUnitThatGivesNoNumberInStandbyMayOnlyBeSwitchedOn) {
  for (const std::string fault : {"nameless_standby", "unanswered=serial_number", "garbage=serial_number"}) {
    for (const auto& [pin, outcome] : {std::pair{kSimulated, "ok"}, {"OURS1", "offline"}}) {
      Rig rig(pinned_to(pin, false, {fault}));
      rig.simulated.device().on_change = [&](const auto&... /*change*/) { rig.fault("none"); };
      rig.advance(1min);
      EXPECT_THAT(rig.log, ElementsAre("online"));
      EXPECT_EQ(rig.state("power"), "OFF");
      EXPECT_EQ(rig.state("firmware"), "None");
      EXPECT_EQ(rig.outcome_of("raw", "37 51 03 EA 30 64 DB"), "not_on");
      EXPECT_EQ(rig.outcome_of_scene(R"({"power": "ON", "brightness": 1})"), outcome) << fault;
      EXPECT_EQ(rig.writes().at(0), "20 01");
      EXPECT_EQ(rig.writes().size(), pin == kSimulated ? 2U : 1U);
    }
  }
}

TEST(Pin, OneLostReplyDoesNotMakeAStrangerNameless) {
  Rig rig(pinned_to("OURS1", false));
  rig.simulated.on_request = [&](ByteView /*frame*/) {
    if (rig.sent.size() == 2) rig.fault("lost=once");
  };
  EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
  EXPECT_THAT(rig.writes(), IsEmpty());
}

TEST(Pin, AUnitThatIsOnHasAFewSecondsToGiveItsNumber) {
  Rig rig(pinned_to(kSimulated));
  rig.advance(2500ms);
  rig.clear();
  rig.fault("refuse=serial_number");
  rig.set("brightness", "1");
  rig.advance(5s);
  EXPECT_THAT(rig.writes(), IsEmpty());
  rig.fault("none");
  EXPECT_THAT(rig.outcomes(), ElementsAre("ok"));
  rig.fault("refuse=serial_number");
  EXPECT_EQ(rig.outcome_of("power", "OFF"), "offline");
  EXPECT_THAT(rig.log,
              ElementsAre(HasSubstr("gives no serial number, so it can't be told to be SIMULATED0001")));
}

TEST(Pin, TheRetainedStateOfAnotherUnitIsNotRestored) {
  for (const auto& [number, brightness] :
       {std::pair<std::string, std::string>{"OURS1", "7"}, {"OTHER", "None"}}) {
    Rig rig(pinned_to("OURS1"));
    restore(rig, R"({"brightness": 7, "serial_number": ")" + number + "\"}");
    EXPECT_EQ(rig.state("brightness"), brightness);
  }
}

TEST(Pin, EachCauseOfAnOutageIsLoggedOnce) {
  Rig rig(pinned_to(kSimulated));
  rig.advance(2500ms);
  rig.by_remote("serial_number", "OTHER");
  for (const auto* reason : {"it has gone", "it is busy", "it has gone"})
    rig.display.port_failed(reason, rig.now());
  rig.display.port_opened(rig.now());
  rig.advance(1h);
  EXPECT_THAT(rig.log, ElementsAre("online", "offline: it has gone", "still offline: it is busy",
                                   HasSubstr("still offline: another unit")));
}

TEST(NoPin, ANumberThatDiffersFromTheRetainedOneIsOneWarningWhicheverComesFirst) {
  for (const Duration broker_takes : {0s, 5s}) {
    Rig rig({.model = "p5524q", .starts = false});
    if (broker_takes > 0s) rig.advance(broker_takes);
    restore(rig, R"({"serial_number": "BEFORE"})");
    rig.advance(1min);
    rig.replug();
    rig.advance(1min);
    EXPECT_THAT(rig.log,
                ElementsAre("online", HasSubstr("is SIMULATED0001, and was BEFORE"), testing::_, "online"));
  }
}

TEST(NoPin, SoIsAnotherUnitAfterAnOutageButNotTheSameOne) {
  Rig rig({.model = "p5524q"});
  restore(rig, R"({"serial_number": "SIMULATED0001"})");
  rig.by_remote("serial_number", "OTHER");
  rig.replug();
  rig.advance(1min);
  EXPECT_THAT(rig.log, ElementsAre(testing::_, "online", HasSubstr("is OTHER, and was SIMULATED0001")));
}

TEST(Model, TheWrongOneIsOneWarningThatNamesTheRightOne) {
  for (const bool on : {true, false}) {
    Rig rig({.model = "p5524q", .true_model = "p4317q", .on = on, .starts = false});
    rig.advance(1min);
    rig.by_remote("power", "ON");
    rig.advance(1h);
    EXPECT_THAT(rig.log, ElementsAre("online",
                                     "the display says that it is a \"Dell P4317Q\", so its model should be "
                                     "p4317q and not p5524q"));
  }
}

TEST(Model, AnAliasOrAnUnknownNameIsNoneAndHidesNoOtherWarning) {
  for (const auto* name : {"Dell C5519Q", "DELL P5524Q", "Dell U9999"}) {
    Rig rig({.model = "p5524q", .faults = {"refuse=volume"}, .starts = false});
    rig.by_remote("model_name", name);
    rig.advance(1min);
    EXPECT_THAT(rig.log, ElementsAre("online", HasSubstr("volume can't be known"))) << name;
  }
}

TEST(Model, TheNamesAreReadAgainOnReachingOnAndOneFromStandbyIsNotJudged) {
  Rig rig({.model = "p4317q", .on = false, .faults = {"standby_name=Dell C5517H"}});
  EXPECT_EQ(rig.state("model_name"), "Dell C5517H");
  rig.by_remote("firmware", "AWAKE");
  EXPECT_EQ(rig.outcome_of("power", "ON"), "ok");
  rig.advance(1s);
  EXPECT_EQ(rig.state("model_name"), "Dell P4317Q");
  EXPECT_EQ(rig.state("firmware"), "AWAKE");
  rig.advance(1h);
  EXPECT_THAT(rig.log, IsEmpty());
}

}  // namespace
}  // namespace dell2mqtt::display
