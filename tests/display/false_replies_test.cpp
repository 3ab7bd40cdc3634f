#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::AllOf;
using testing::Contains;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Not;

/// What the display would answer to a read of this setting, if that had this value.
Bytes reply_of(Rig& rig, const std::string& key, const catalog::Value& value) {
  const auto& setting = rig.setting(key);
  return protocol::codec_for(rig.model).encode_reply(
      setting.read->code, {protocol::Answer::Done, catalog::encode(setting, value)});
}

/// Puts these bytes on the line just after each request for which `wants` is true, ahead of its reply.
void overtake(Rig& rig, const Bytes& bytes, const std::function<bool(const Rig::Sent&)>& wants) {
  rig.on_step = [&rig, bytes, wants, seen = rig.sent.size()]() mutable {
    if (std::exchange(seen, rig.sent.size()) < rig.sent.size() && wants(rig.sent.back()))
      rig.display.received(bytes, rig.now());
  };
}

TEST(SharedLine, AnotherClientsRepliesAreNamedAndNeverShownForAnotherWindow) {
  auto rig = Rig::monitor();
  rig.by_remote("window_1_source", "HDMI 1");
  rig.advance(1min);
  for (int times = 0; times < 20; ++times) {
    rig.display.received(reply_of(rig, "contrast", 50), rig.now());
    rig.advance(700ms);
  }
  EXPECT_EQ(std::ranges::count_if(rig.log, testing::Matches(HasSubstr("another client"))), 1);

  rig.clear();
  const auto frame =
      protocol::codec_for(rig.model).encode_request(protocol::read_request(rig.setting("window_1_source")));
  int overtaken = 0;
  overtake(rig, reply_of(rig, "window_2_source", "VGA"),
           [&](const Rig::Sent& sent) { return sent.frame == frame && ++overtaken <= 2; });
  rig.advance(2min);
  EXPECT_GT(overtaken, 2);
  EXPECT_THAT(rig.published("window_1_source"), IsEmpty());
}

TEST(SharedLine, OurOwnLateAndDoubledRepliesAreNoOtherClients) {
  for (const auto* model : {"7700fullhd", "p4317q"}) {
    Rig rig({.model = model, .faults = {"late=0.1", "doubled=0.1", "trailing=0.1", "noise=0.1"}});
    rig.advance(30min);
    EXPECT_THAT(rig.log, Each(Not(HasSubstr("another client")))) << model;
  }
}

TEST(SerialServer, AnOldReplyThatComesWithTheConnectionIsNoAnswer) {
  Rig rig({.faults = {"silent"},
           .options = {.link_kind = LinkKind::Server},
           .is_networked = true,
           .starts = false});
  int greeted = -1;
  overtake(rig, reply_of(rig, "status", "on"), [&](const Rig::Sent& /*sent*/) {
    return std::exchange(greeted, rig.reopenings) != rig.reopenings;
  });
  rig.advance(2min);
  EXPECT_GT(greeted, 2);
  EXPECT_THAT(rig.log, Not(Contains("online")));
}

TEST(SerialServer, SilenceNamesItsSettingsOnlyWhereWeDontSetThem) {
  const auto reason_for = [](LinkKind way) {
    Rig rig({.faults = {"silent"}, .options = {.link_kind = way}, .starts = false});
    rig.advance(1min);
    return rig.display.offline_reason().reason;
  };
  EXPECT_THAT(reason_for(LinkKind::RawServer),
              AllOf(HasSubstr("8N1"), HasSubstr("flow control"), HasSubstr("null-modem")));
  EXPECT_THAT(reason_for(LinkKind::Server), AllOf(Not(HasSubstr("8N1")), HasSubstr("null-modem")));
  EXPECT_THAT(reason_for(LinkKind::Port), Not(HasSubstr("server")));
}

TEST(Dropouts, TwoRepliesOfZerosChangeNoValue) {
  Rig rig;
  rig.clear();
  const auto frame =
      protocol::codec_for(rig.model).encode_request(protocol::read_request(rig.setting("volume")));
  int overtaken = 0;
  overtake(rig, reply_of(rig, "volume", 0),
           [&](const Rig::Sent& sent) { return sent.frame == frame && ++overtaken <= 2; });
  rig.advance(1min);
  EXPECT_GT(overtaken, 2);
  EXPECT_THAT(rig.published("volume"), IsEmpty());
  rig.by_remote("volume", 0);
  rig.advance(3s);
  EXPECT_EQ(rig.state("volume"), "0");
}

TEST(SerialServer, OneThatHungIsNotTakenForSilentStandbyOnceStandbyAnswers) {
  Rig rig({.on = false, .options = {.link_kind = LinkKind::RawServer}, .is_networked = true});
  rig.fault("deaf");
  rig.advance(30s);
  EXPECT_EQ(rig.outcome_of("power", "ON"), "offline");
  EXPECT_THAT(rig.results.back().failure.value_or(Failure{}).message, HasSubstr("may yet pass Power On"));
  rig.fault("none");
  rig.advance(1min);
  EXPECT_EQ(rig.state("power"), "OFF");
  EXPECT_FALSE(rig.display.power().has_woken_from_silence());
}

TEST(RestoredValue, ConfirmsNoScene) {
  auto rig = Rig::projector_in_standby();
  rig.display.restore({{&rig.setting("brightness"), 20}});
  EXPECT_EQ(rig.outcome_of_scene(R"({"brightness": 20})"), "not_on");
}

TEST(UnknownStatus, IsNotCalledStandby) {
  Rig rig({.faults = {"garbage=status"}, .starts = false});
  rig.advance(10s);
  EXPECT_EQ(rig.outcome_of("brightness", "3"), "not_on");
  EXPECT_THAT(rig.results.back().failure.value_or(Failure{}).message, HasSubstr("status can't be known"));
}

}  // namespace
}  // namespace dell2mqtt::display
