#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/simulator/console.hpp"
#include "support/system.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::simulator {
namespace {

using testing::HasSubstr;

constexpr auto kStatus = "BE EF 10 05 00 46 7E 11 11 01 00 FF";
constexpr auto kPowerOn = "BE EF 10 05 00 C6 FF 11 11 01 00 01";
constexpr auto kReadBrightness = "BE EF 10 05 00 10 BE 11 11 01 00 36";
constexpr auto kBrightness60 = "BE EF 10 06 00 E1 1A 11 11 02 00 35 3C";

class Simulated : public testing::Test {
 protected:
  std::string ask(PacedDisplay& display, const std::string& request) {
    display.receive(test::hex(request), now);
    now += 100ms;
    return to_hex(display.take_output(now));
  }

  catalog::Catalog catalog;
  Time now = Time() + 1h;
  PacedDisplay projector{catalog.get("1609wx"), {}, 19200, 1};
  PacedDisplay monitor{catalog.get("p4317q"), {}, 9600, 1};
};

TEST_F(Simulated, AnswersAtThePaceOfTheWire) {
  monitor.receive(test::hex("37 51 02 EB 01 8E"), now);
  EXPECT_NEAR(to_seconds(monitor.wake_at() - now), (6 + 18) * 10 / 9600.0, 1e-6);
  EXPECT_THAT(monitor.take_output(monitor.wake_at() - 1us), testing::IsEmpty());
  EXPECT_THAT(to_hex(monitor.take_output(monitor.wake_at())),
              testing::StartsWith("6F 37 0E 02 00 01 44 65 6C 6C 20 50"));
}

TEST_F(Simulated, ChecksChecksums) {
  EXPECT_EQ(ask(projector, "BE EF 10 05 00 46 7F 11 11 01 00 FF"), "02");
  EXPECT_EQ(ask(monitor, "37 51 02 EB 01 8F"), "");
}

TEST_F(Simulated, WarmsUpCoolsAndRefusesMeanwhile) {
  EXPECT_EQ(ask(projector, kPowerOn), "00") << "Power On toggles";
  EXPECT_EQ(ask(projector, kStatus), "00 FF 04");
  now += 4s;
  EXPECT_EQ(ask(projector, kStatus), "00 FF 01");
  EXPECT_EQ(ask(projector, kBrightness60), "01");
  EXPECT_EQ(ask(projector, kPowerOn), "00");
  EXPECT_EQ(ask(projector, kStatus), "00 FF 02");
  EXPECT_EQ(ask(projector, kReadBrightness), "01");
  now += 6s;
  EXPECT_EQ(ask(projector, kReadBrightness), "00 36 32");
}

TEST_F(Simulated, LineFaultsStrikeOnce) {
  const auto with = [&](const std::string& fault) {
    projector.faults().set(fault + "=once");
    const auto answer = ask(projector, kStatus);
    EXPECT_EQ(ask(projector, kStatus), "00 FF 03");
    return answer;
  };
  EXPECT_EQ(with("lost"), "");
  EXPECT_EQ(with("deaf"), "");
  EXPECT_EQ(with("doubled"), "00 FF 03 00 FF 03");
  EXPECT_THAT(with("noise"), testing::EndsWith(" 00 FF 03"));
  EXPECT_THAT(with("damaged"), testing::AllOf(testing::Ne("00 FF 03"), testing::SizeIs(8)));
}

TEST_F(Simulated, RepliesComeLateOrInParts) {
  projector.faults().set("late=once");
  EXPECT_EQ(ask(projector, kStatus), "");
  EXPECT_EQ(to_hex(projector.take_output(now += 2s)), "00 FF 03");
  projector.faults().set("split");
  projector.receive(test::hex(kStatus), now);
  EXPECT_LT(projector.take_output(projector.wake_at()).size(), 3U);
  EXPECT_NE(projector.wake_at(), kNever);
}

TEST_F(Simulated, WritesGoWrong) {
  projector.faults().set("ignored=once");
  projector.faults().set("trailing=once");
  EXPECT_EQ(ask(projector, kBrightness60), "00 35 00 01");
  EXPECT_EQ(ask(projector, kReadBrightness), "00 36 32");
  projector.faults().set("stale=once");
  EXPECT_EQ(ask(projector, kBrightness60), "00");
  EXPECT_EQ(ask(projector, kReadBrightness), "00 36 32");
  now += 1s;
  EXPECT_EQ(ask(projector, kReadBrightness), "00 36 3C");
}

TEST_F(Simulated, EarlyFirmwareAnswersAsOwnersCaptured) {
  monitor.faults().set("early_firmware");
  EXPECT_EQ(ask(monitor, "37 51 07 EA 71 00 10 00 00 00 EA"), "");
  EXPECT_EQ(ask(monitor, "37 51 03 EB 71 00 FF"), "6F 37 07 02 00 71 10 00 00 00 64");
  monitor.faults().set("refuse=window_1_source");
  EXPECT_EQ(ask(monitor, "37 51 03 EB 71 00 FF"), "6F 37 03 02 FF 71 8F");
}

TEST_F(Simulated, StraysFromTheDocuments) {
  constexpr auto kPowerOff = "BE EF 10 05 00 0C 3E 11 11 01 00 18";
  for (const auto* fault : {"second_power_off", "silent_standby", "unreadable=brightness"})
    projector.faults().set(fault);
  EXPECT_EQ(ask(projector, kReadBrightness), "02");
  EXPECT_EQ(ask(projector, kPowerOff), "00");
  EXPECT_EQ(ask(projector, kStatus), "00 FF 03");
  EXPECT_EQ(ask(projector, kPowerOff), "00");
  EXPECT_EQ(ask(projector, kStatus), "00 FF 04");
  now += 4s;
  EXPECT_EQ(ask(projector, kStatus), "");
  projector.faults().set("no_acks");
  EXPECT_EQ(ask(projector, kPowerOn), "");
  projector.faults().set("echo");
  EXPECT_EQ(ask(projector, kStatus), kStatus + std::string(" 00 FF 02"));
}

TEST_F(Simulated, BadFaultsAreNamed) {
  EXPECT_THAT(test::usage_error([&] { set_fault(monitor, "lots"); }), HasSubstr("did you mean \"lost\""));
  EXPECT_THAT(test::usage_error([&] { set_fault(monitor, "lost=5"); }), HasSubstr("from 0 to 1"));
  EXPECT_THAT(test::usage_error([&] { set_fault(monitor, "refuse=tint"); }), HasSubstr("unknown setting"));
}

}  // namespace
}  // namespace dell2mqtt::simulator
