#include "link/network/telnet.hpp"

#include <gmock/gmock.h>

#include "support/tables.hpp"

namespace dell2mqtt::link {
namespace {

using test::hex;

TEST(Telnet, SetsTheLineUpAndIsReadyWhenTheSpeedIsConfirmed) {
  Telnet telnet(19200);
  EXPECT_THAT(to_hex(telnet.take_output()), testing::HasSubstr("FF FB 2C"));
  EXPECT_THAT(telnet.receive(hex("FF FD 2C FF FB 01")), testing::IsEmpty());
  EXPECT_THAT(to_hex(telnet.take_output()), testing::EndsWith("FF FA 2C 01 00 00 4B 00 FF F0 FF FE 01"));
  telnet.receive(hex("FF FA 2C 66 08 FF F0"));
  EXPECT_FALSE(telnet.is_ready());
  telnet.receive(hex("FF FA 2C 65 00 00 4B 00 FF F0"));
  EXPECT_TRUE(telnet.is_ready());
}

TEST(Telnet, SaysHowTheConfirmedLineDiffers) {
  const auto mismatch_of = [](const std::string& block) {
    Telnet telnet(19200);
    telnet.receive(hex("FF FA 2C " + block + " FF F0"));
    return telnet.mismatch();
  };
  EXPECT_EQ(mismatch_of("65 00 01 C2 00"),
            "the server runs the line at 115200 baud, though 19200 was asked for");
  EXPECT_THAT(mismatch_of("65 00 00 FF FF 00"), testing::HasSubstr("65280"));
  for (const auto* block : {"66 07", "67 03", "68 02"})
    EXPECT_THAT(mismatch_of(block), testing::HasSubstr("8 data bits"));
  for (const auto* block :
       {"65 00 00 4B 00", "65 00 00 4B 1E", "65 00 00 00 00", "65", "66 08", "67 01", "69 03", ""}) {
    EXPECT_EQ(mismatch_of(block), "") << block;
  }
}

TEST(Greeting, KnowsTelnetHoweverItIsSplitAndAfterABanner) {
  for (const auto* bytes : {"FF FB 03 FF FD 00", "48 69 0D 0A FF FD 2C 00 FF 03"}) {
    Greeting greeting;
    for (const auto byte : hex(bytes)) EXPECT_TRUE(greeting.receive(Bytes{byte}).empty());
    EXPECT_TRUE(greeting.is_telnet()) << bytes;
  }
}

TEST(Greeting, HoldsTextBackAndGivesAllOnceTheDisplaySpeaks) {
  Greeting greeting;
  EXPECT_TRUE(greeting.receive(hex("6F 37")).empty());
  EXPECT_EQ(greeting.notice(), "o7");
  EXPECT_TRUE(greeting.receive(hex("FF")).empty());
  EXPECT_EQ(to_hex(greeting.receive(hex("00"))), "6F 37 FF 00");
  EXPECT_EQ(to_hex(greeting.receive(hex("FF FB 03"))), "FF FB 03");
  EXPECT_FALSE(greeting.is_telnet());
  EXPECT_EQ(greeting.notice(), "");
}

TEST(Telnet, DoublesTheEscapeBothWaysHoweverTheBytesAreSplit) {
  Telnet telnet(9600);
  telnet.take_output();
  telnet.send(hex("00 FF 0D"));
  EXPECT_EQ(telnet.take_output(), hex("00 FF FF 0D"));
  Bytes data;
  for (const auto byte : hex("00 FF FF FF FA 2C 6B FF FF FF F0 03")) {
    append(data, telnet.receive(Bytes{byte}));
  }
  EXPECT_EQ(data, hex("00 FF 03"));
}

}  // namespace
}  // namespace dell2mqtt::link
