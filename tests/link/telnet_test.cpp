#include "dell2mqtt/link/telnet.hpp"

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
