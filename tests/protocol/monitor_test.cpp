#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/catalog/encoding.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::protocol {
namespace {

using test::hex;

const Request kReadName{Access::Read, 0x01};
const std::string kName = "6F 37 0F 02 00 01 44 65 6C 6C 20 50 34 33 31 37 51 00 ";

TEST(Monitor, MakesThePublishedFrames) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("p5524q");
  const auto write = [&](const char* key, const catalog::Value& value) {
    return to_hex(codec_for(model).encode_request(write_request(*model.find(key), value)));
  };
  EXPECT_EQ(to_hex(codec_for(model).encode_request(read_request(*model.find("model_name")))),
            "37 51 02 EB 01 8E");
  EXPECT_EQ(write("brightness", 100), "37 51 03 EA 30 64 DB");
  EXPECT_EQ(write("color_temperature", "10000K"), "37 51 06 EA 43 20 00 00 00 E9");
  EXPECT_EQ(write("power_led", "OFF"), "37 51 03 EA 21 00 AE");
}

TEST(Monitor, ReadsThePublishedReplies) {
  const auto data = [](const std::string& bytes) {
    return monitor_codec(false).parse_reply(kReadName, hex(bytes))->reply.data;
  };
  EXPECT_EQ(data(kName + "55"), hex("44 65 6C 6C 20 50 34 33 31 37 51 00"));
  EXPECT_EQ(data("6F 37 0E 02 00 01 44 65 6C 6C 20 43 35 35 31 39 51 4E"),
            hex("44 65 6C 6C 20 43 35 35 31 39 51"));
  EXPECT_EQ(monitor_codec(false).encode_reply(0x01, {Answer::Done, data(kName + "55")}), hex(kName + "55"));
  EXPECT_EQ(monitor_codec(true).encode_reply(0x01, {Answer::Done, data(kName + "55")}), hex(kName + "0D"));
}

TEST(Monitor, TakesTheEarlyChecksumOnlyWhereTheModelHasIt) {
  catalog::Catalog catalog;
  const auto& early = catalog.get("p4317q");
  const Request window{Access::Read, 0x71, {0}};
  EXPECT_EQ(codec_for(early).parse_reply(kReadName, hex(kName + "0D"))->reply.answer, Answer::Done);
  EXPECT_EQ(codec_for(early).parse_reply(kReadName, hex(kName + "55"))->reply.answer, Answer::Done);
  EXPECT_EQ(codec_for(early).parse_reply(window, hex("6F 37 07 02 00 71 10 00 00 00 64"))->reply.data,
            hex("10 00 00 00"));
  EXPECT_EQ(codec_for(early).parse_reply(window, hex("6F 37 03 02 FF 71 8F"))->reply.answer, Answer::Refused);
  EXPECT_EQ(codec_for(catalog.get("p5524q")).parse_reply(kReadName, hex(kName + "0D"))->reply.answer,
            Answer::Lost);
}

TEST(Monitor, PassesOverNoiseAndOtherReplies) {
  const auto acknowledgement = to_hex(monitor_codec(false).encode_reply(0x01, {Answer::Done}));
  const auto other = to_hex(monitor_codec(false).encode_reply(0x30, {Answer::Done, {1}}));
  for (const auto& before : {std::string("6F 37 FF 00"), acknowledgement, other}) {
    EXPECT_FALSE(monitor_codec(false).parse_reply(kReadName, hex(before))) << before;
    EXPECT_EQ(monitor_codec(false).parse_reply(kReadName, hex(before + kName + "55"))->reply.data.size(),
              12U);
  }
}

TEST(Monitor, NoDamagedByteGivesAValue) {
  for (std::size_t i = 0; i < hex(kName + "55").size(); ++i) {
    auto frame = hex(kName + "55");
    frame[i] ^= 0x04U;
    const auto parsed = monitor_codec(true).parse_reply(kReadName, frame);
    EXPECT_TRUE(!parsed || parsed->reply.answer == Answer::Lost) << i;
  }
}

TEST(Ddc, MakesAndReadsDellsExamples) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("c7017t");
  const auto& codec = codec_for(model);
  const auto& source = *model.find("source");
  const auto status = read_request(model.status());
  EXPECT_EQ(to_hex(codec.encode_request(status)), "6E 51 82 EB 20 76");
  EXPECT_EQ(to_hex(codec.encode_request(write_request(*model.find("volume"), 100))), "6E 51 83 EA B0 64 82");
  EXPECT_EQ(to_hex(codec.encode_request(write_request(source, "VGA"))), "6E 51 86 EA 62 00 00 00 40 71");

  for (const auto& [request, data, frame] : std::vector<std::tuple<Request, Bytes, std::string>>{
           {status, {0x01}, "6F 6E 84 02 00 20 01 F7"},
           {status, {0x02}, "6F 6E 84 02 00 20 02 F7"},
           {read_request(source), {0, 0, 0, 0x40}, "6F 6E 87 02 00 62 00 00 00 40 B6"},
           {{Access::Write, 0x33}, {}, "6F 6E 83 02 00 33 D0"}}) {
    EXPECT_EQ(codec.parse_reply(request, hex(frame))->reply, (Reply{Answer::Done, data}));
    EXPECT_EQ(to_hex(codec.encode_reply(request.code, {Answer::Done, data})), frame);
  }
  EXPECT_EQ(catalog::decode(source, hex("00 00 00 40")), catalog::Value("VGA"));
}

TEST(Ddc, TakesTheWholeXorAndAZeroBeforeTheCode) {
  const auto reply = [](const char* frame) {
    return ddc_codec().parse_reply({Access::Read, 0x20}, hex(frame))->reply;
  };
  for (const auto* frame :
       {"6F 6E 84 02 00 20 01 F6", "6F 6E 84 02 00 20 01 A6", "6F 6E 85 02 00 00 20 01 F6"}) {
    EXPECT_EQ(reply(frame), (Reply{Answer::Done, {0x01}})) << frame;
  }
  EXPECT_EQ(reply("6F 6E 84 02 00 20 01 F5").answer, Answer::Lost);
}

}  // namespace
}  // namespace dell2mqtt::protocol
