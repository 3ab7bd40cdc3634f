#include "dell2mqtt/protocol/monitor.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::protocol {
namespace {

using monitor::Checksum;
using test::hex;

const Request kReadName{Access::Read, 0x01};
const std::string kName = "6F 37 0F 02 00 01 44 65 6C 6C 20 50 34 33 31 37 51 00 ";

TEST(Monitor, MakesThePublishedFrames) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("p5524q");
  const auto write = [&](const char* key, const catalog::Value& value) {
    return to_hex(encode_request(model, write_request(*model.find(key), value)));
  };
  EXPECT_EQ(to_hex(encode_request(model, read_request(*model.find("model_name")))), "37 51 02 EB 01 8E");
  EXPECT_EQ(write("brightness", 100), "37 51 03 EA 30 64 DB");
  EXPECT_EQ(write("color_temperature", "10000K"), "37 51 06 EA 43 20 00 00 00 E9");
  EXPECT_EQ(write("power_led", "OFF"), "37 51 03 EA 21 00 AE");
}

TEST(Monitor, ReadsThePublishedReplies) {
  const auto data = [](const std::string& bytes) {
    return monitor::parse_reply(kReadName, hex(bytes), Checksum::Full)->reply.data;
  };
  EXPECT_EQ(data(kName + "55"), hex("44 65 6C 6C 20 50 34 33 31 37 51 00"));
  EXPECT_EQ(data("6F 37 0E 02 00 01 44 65 6C 6C 20 43 35 35 31 39 51 4E"),
            hex("44 65 6C 6C 20 43 35 35 31 39 51"));
  EXPECT_EQ(monitor::encode_reply(0x01, {Answer::Done, data(kName + "55")}, Checksum::Full),
            hex(kName + "55"));
  EXPECT_EQ(monitor::encode_reply(0x01, {Answer::Done, data(kName + "55")}, Checksum::Early),
            hex(kName + "0D"));
}

TEST(Monitor, TakesTheEarlyChecksumOnlyWhereTheModelHasIt) {
  catalog::Catalog catalog;
  const auto& early = catalog.get("p4317q");
  const Request window{Access::Read, 0x71, {0}};
  EXPECT_EQ(parse_reply(early, kReadName, hex(kName + "0D"))->reply.answer, Answer::Done);
  EXPECT_EQ(parse_reply(early, kReadName, hex(kName + "55"))->reply.answer, Answer::Done);
  EXPECT_EQ(parse_reply(early, window, hex("6F 37 07 02 00 71 10 00 00 00 64"))->reply.data,
            hex("10 00 00 00"));
  EXPECT_EQ(parse_reply(early, window, hex("6F 37 03 02 FF 71 8F"))->reply.answer, Answer::Refused);
  EXPECT_EQ(parse_reply(catalog.get("p5524q"), kReadName, hex(kName + "0D"))->reply.answer, Answer::Lost);
}

TEST(Monitor, PassesOverNoiseAndOtherReplies) {
  const auto acknowledgement = to_hex(monitor::encode_reply(0x01, {Answer::Done}, Checksum::Full));
  const auto other = to_hex(monitor::encode_reply(0x30, {Answer::Done, {1}}, Checksum::Full));
  for (const auto& before : {std::string("6F 37 FF 00"), acknowledgement, other}) {
    EXPECT_FALSE(monitor::parse_reply(kReadName, hex(before), Checksum::Full)) << before;
    EXPECT_EQ(monitor::parse_reply(kReadName, hex(before + kName + "55"), Checksum::Full)->reply.data.size(),
              12U);
  }
}

TEST(Monitor, NoDamagedByteGivesAValue) {
  for (std::size_t i = 0; i < hex(kName + "55").size(); ++i) {
    auto frame = hex(kName + "55");
    frame[i] ^= 0x04U;
    const auto parsed = monitor::parse_reply(kReadName, frame, Checksum::Early);
    EXPECT_TRUE(!parsed || parsed->reply.answer == Answer::Lost) << i;
  }
}

}  // namespace
}  // namespace dell2mqtt::protocol
