#include "dell2mqtt/esphome/serial_proxy.hpp"

#include <gmock/gmock.h>

// What the real firmware doesn't send: tests/firmware has the rest, and the handshake.

namespace dell2mqtt::esphome {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr auto kHello19 = "00 04 02 08 01 10 13 ";
constexpr auto kOnePort = "00 06 0A CA 01 03 0A 01 41 ";
constexpr auto kSubscribed = "00 00 93 01 ";
constexpr auto kConfigured = "00 02 93 01 10 03 ";
constexpr auto kPong = "00 00 08 ";

class Proxy : public testing::Test {
 protected:
  /// A byte at a time.
  std::string hear(const std::string& hex) {
    Bytes data;
    const auto bytes = *parse_hex(hex);
    for (const auto byte : bytes) append(data, proxy.receive({&byte, 1}));
    return to_hex(data);
  }
  std::string failure_at(const std::string& hex) {
    try {
      hear(hex);
    } catch (const Failure& failure) {
      return failure.what();
    }
    return "none";
  }
  void open() {
    hear(std::string(kHello19) + kOnePort + kSubscribed + kConfigured);
    proxy.take_output();
  }

  SerialProxy proxy{std::nullopt, {{"", 9600}}};
};

TEST_F(Proxy, TakesOnlyItsOwnPortsBytesAndOnlyOnceThatIsOpen) {
  EXPECT_EQ(hear(std::string(kHello19) + kOnePort + kSubscribed + "00 03 8B 01 12 01 AA " + kConfigured), "");
  EXPECT_EQ(hear("00 05 8B 01 08 01 12 01 BB  00 01 63 FF  00 04 8B 01 12 02 CC 00"), "CC 00");
}

TEST_F(Proxy, AnswersAPingAndAFarewell) {
  open();
  hear("00 00 07");
  EXPECT_THAT(failure_at("00 00 05"), HasSubstr("as it does to restart"));
  EXPECT_EQ(to_hex(proxy.take_output()), "00 00 08 00 00 06");
}

TEST_F(Proxy, WaitsForNoResultFromFirmwareThatGivesNone) {
  hear(std::string("00 04 02 08 01 10 0E ") + kOnePort);
  EXPECT_THAT(to_hex(proxy.take_output()), testing::EndsWith("10 80 4B 28 01 30 08 00 00 07"));
  EXPECT_FALSE(proxy.is_ready());
  hear(kPong);
  EXPECT_TRUE(proxy.is_ready());
}

TEST_F(Proxy, FindsPortsThatAreOnlyAmongTheCapabilities) {
  hear(std::string(kHello19) + "00 00 0A  00 05 96 01 22 03 0A 01 41 " + kPong + kSubscribed + kConfigured);
  EXPECT_THAT(proxy.port_names(), ElementsAre("A"));
  EXPECT_TRUE(proxy.is_ready());
}

TEST_F(Proxy, OpensAPortThatKeepsItsOwnSpeedAndSaysSo) {
  hear(std::string(kHello19) + kOnePort + kSubscribed + "00 08 93 01 10 03 18 04 22 02 6E 6F");
  EXPECT_TRUE(proxy.is_ready());
  EXPECT_EQ(proxy.mismatch(), "the device doesn't take 9600 baud (no)");
}

TEST_F(Proxy, RefusesAFrameOverTheLimitBeforeItHasCome) {
  open();
  EXPECT_THAT(failure_at("00 81 80 02 0A"), HasSubstr("too large"));
}

TEST_F(Proxy, RefusesDamagedProtobuf) {
  open();
  EXPECT_THAT(failure_at("00 03 8B 01 12 7F 00"), HasSubstr("damaged"));
}

TEST_F(Proxy, NamesAnotherMajorVersion) { EXPECT_THAT(failure_at("00 02 02 08 02"), HasSubstr("version 2")); }

TEST(Handshake, RefusesAnAnswerFromSomeoneWithoutTheKey) {
  for (const auto& answer : {Bytes(), Bytes(48), Bytes(32, 9), Bytes(48, 9)})
    EXPECT_FALSE(Handshake(Key(), {}).finish(answer));
  EXPECT_NE(Handshake(Key(), {}).first_message(), Handshake(Key(), {}).first_message());
}

TEST(PortName, IsExactWhereTwoAreAlike) {
  EXPECT_EQ(find_port({"Port 1", "port-1", "Port 2"}, "port-1"), 1U);
  EXPECT_EQ(find_port({"Port 1", "port-1", "Port 2"}, "PORT2"), 2U);
  EXPECT_FALSE(find_port({"Port 1", "port-1"}, "PORT1"));
  EXPECT_FALSE(find_port({"Port 1"}, "Port 2"));
}

}  // namespace
}  // namespace dell2mqtt::esphome
