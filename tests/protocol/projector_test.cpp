#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"
#include "dell2mqtt/protocol/secret_mask.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::protocol {
namespace {

using test::hex;

const Request kReadHours{Access::Read, 0x2F, {}, 2, 2};
const Request kWrite{Access::Write, 0x35, {50}};

std::uint16_t computed_crc(std::uint8_t code, std::size_t size) {
  const auto frame = projector_codec().encode_request({Access::Write, code, Bytes(size)});
  return frame[5] << 8U | frame[6];
}

TEST(Projector, MakesEveryPublishedFrame) {
  const auto table = test::read_table("projector-frames.tsv");
  EXPECT_GT(table.size(), 100U);
  for (const auto& row : table) {
    const auto& published = row.at("first_12_bytes_with_the_published_crc");
    const Request request{Access::Write, hex(published).back(),
                          Bytes(std::stoul(row.at("value_bytes")), 0x5A)};
    auto frame = projector_codec().encode_request(request);
    EXPECT_EQ(to_hex(ByteView(frame).first(12)), published) << row.at("command");
    EXPECT_EQ(projector_codec().take_request(frame)->data, request.data);
  }
  EXPECT_EQ(to_hex(projector_codec().encode_request(kWrite)), "BE EF 10 06 00 E1 1A 11 11 02 00 35 32");
}

TEST(Projector, KnowsBothCrcsWhereThePublishedOneBreaksTheRule) {
  catalog::Catalog catalog;
  using Crcs = std::map<std::uint8_t, catalog::CrcPair>;
  EXPECT_EQ(catalog.get("1609wx").crcs, (Crcs{{0x5F, {computed_crc(0x5F, 0), 0x3C98}}}));
  EXPECT_EQ(catalog.get("7700fullhd").crcs, (Crcs{{0x6F, {0x2A7E, computed_crc(0x6F, 1)}},
                                                  {0x81, {0x66FE, computed_crc(0x81, 1)}},
                                                  {0x82, {0x67BE, computed_crc(0x82, 1)}},
                                                  {0x87, {0x647E, computed_crc(0x87, 1)}}}));
}

TEST(Projector, ReadsDellsExamples) {
  const auto hours = projector_codec().parse_reply(kReadHours, hex("00 2F 20 03"));
  EXPECT_EQ(hours->reply, (Reply{Answer::Done, {0x20, 0x03}}));
  EXPECT_TRUE(hours->is_final);
  const auto firmware =
      projector_codec().parse_reply({Access::Read, 0x30, {}, 6, 6}, hex("00 30 4D 30 52 30 30 31"));
  EXPECT_EQ(firmware->reply.data, hex("4D 30 52 30 30 31"));
}

TEST(Projector, TellsTheThreeAnswersApart) {
  EXPECT_EQ(projector_codec().parse_reply(kWrite, hex("00"))->reply.answer, Answer::Done);
  EXPECT_EQ(projector_codec().parse_reply(kWrite, hex("00 01"))->reply.answer, Answer::Done);
  EXPECT_EQ(projector_codec().parse_reply(kWrite, hex("01"))->reply.answer, Answer::Refused);
  EXPECT_EQ(projector_codec().parse_reply(kReadHours, hex("02"))->reply.answer, Answer::NotUnderstood);
}

TEST(Projector, WaitsForItsOwnWholeReply) {
  for (const auto* bytes : {"", "00", "00 2F 20", "00 FF 01", "FF FD 01", "50 6F 72 74"}) {
    EXPECT_FALSE(projector_codec().parse_reply(kReadHours, hex(bytes))) << bytes;
  }
  EXPECT_EQ(projector_codec().parse_reply(kReadHours, hex("01 00 00 FF 03 00 2F 20 03"))->reply.data,
            hex("20 03"));
}

TEST(Projector, TakesAFrequencyOfOneByteOnlyAfterASilence) {
  const Request frequency{Access::Read, 0x59, {}, 1, 2};
  EXPECT_FALSE(projector_codec().parse_reply(frequency, hex("00 59 43"))->is_final);
  EXPECT_TRUE(projector_codec().parse_reply(frequency, hex("00 59 43 01"))->is_final);
}

TEST(Projector, MasksSecretsInATrace) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("1609wx");
  EXPECT_EQ(
      to_masked_hex(model, codec_for(model).encode_request(write_request(*model.find("password"), "1234"))),
      "BE EF 10 09 00 F9 AA 11 11 05 00 56 ** ** ** **");
  EXPECT_EQ(to_masked_hex(model, projector_codec().encode_request(kWrite)),
            to_hex(projector_codec().encode_request(kWrite)));
}

TEST(Projector, MasksASecretsEchoUntilTheExchangeAfterIt) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("1609wx");
  const auto plain = projector_codec().encode_request(kWrite);
  SecretMask mask;
  EXPECT_EQ(mask.received(hex("31 32")), "31 32");
  mask.sent(model, codec_for(model).encode_request(write_request(*model.find("password"), "1234")));
  EXPECT_EQ(mask.received(hex("31")), "**");
  EXPECT_EQ(mask.received(hex("00")), "00");
  mask.sent(model, plain);
  EXPECT_EQ(mask.received(hex("31 32")), "**");
  mask.sent(model, plain);
  EXPECT_EQ(mask.received(hex("31 32")), "31 32");
  mask.sent_unseen();
  EXPECT_EQ(mask.received(hex("31 32")), "**");
}

TEST(Mp, TakesEachReadingWithOrWithoutWhatLeadsIt) {
  const auto data = [](const Request& request, const char* bytes) {
    const auto parsed = mp_codec().parse_reply(request, hex(bytes));
    return parsed && parsed->reply.answer == Answer::Done ? to_hex(parsed->reply.data) : "nothing";
  };
  for (const auto* bytes : {"00 2F 20 03", "2F 20 03", "20 03", "00 20 03", "03 2F 20 03"}) {
    EXPECT_EQ(data(kReadHours, bytes), "20 03") << bytes;
  }
  for (const auto* bytes : {"56 31 2E 35", "30 56 31 2E 35", "00 30 56 31 2E 35"}) {
    EXPECT_EQ(data({Access::Read, 0x30, {}, 4, 4}, bytes), "56 31 2E 35") << bytes;
  }
  EXPECT_EQ(data({Access::Read, 0x30, {}, 4, 4}, "30 2E 31 35"), "30 2E 31 35")
      << "0.15 starts like the code";
  for (const auto* bytes : {"00 2F", "00 2F 20", "03", "56 31 2E 35", "01", "02"}) {
    EXPECT_EQ(data(kReadHours, bytes), "nothing") << bytes;
  }

  const Request status{Access::Read, 0xFF};
  EXPECT_EQ(data(status, "03"), "03");
  EXPECT_EQ(data(status, "00 03"), "03");
  EXPECT_EQ(data(status, "00 FF 01"), "01");
  for (const auto* bytes : {"00", "01", "02", "FE", "FF FF", "FF 01", "FF 30"})
    EXPECT_EQ(data(status, bytes), "nothing") << bytes;
  EXPECT_FALSE(projector_codec().parse_reply(status, hex("03")));
}

TEST(Mp, AShortReadingCountsOnlyOnceTheLineIsQuiet) {
  EXPECT_FALSE(mp_codec().parse_reply(kReadHours, hex("2F 20"))->is_final);
  EXPECT_FALSE(mp_codec().parse_reply(kWrite, hex("03")));
}

}  // namespace
}  // namespace dell2mqtt::protocol
