#include "dell2mqtt/protocol/projector.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/protocol/codec.hpp"
#include "support/tables.hpp"

namespace dell2mqtt::protocol {
namespace {

using test::hex;

const Request kReadHours{Access::Read, 0x2F, {}, 2, 2};
const Request kWrite{Access::Write, 0x35, {50}};

TEST(Projector, MakesEveryPublishedFrame) {
  const auto table = test::read_table("projector-frames.tsv");
  EXPECT_GT(table.size(), 100U);
  for (const auto& row : table) {
    const auto& published = row.at("first_12_bytes_with_the_published_crc");
    const Request request{Access::Write, hex(published).back(),
                          Bytes(std::stoul(row.at("value_bytes")), 0x5A)};
    auto frame = projector::encode_request(request);
    EXPECT_EQ(to_hex(ByteView(frame).first(12)), published) << row.at("command");
    EXPECT_EQ(projector::take_request(frame)->data, request.data);
  }
  EXPECT_EQ(to_hex(projector::encode_request(kWrite)), "BE EF 10 06 00 E1 1A 11 11 02 00 35 32");
}

TEST(Projector, KnowsBothCrcsWhereThePublishedOneBreaksTheRule) {
  catalog::Catalog catalog;
  using Crcs = std::map<std::uint8_t, catalog::CrcPair>;
  EXPECT_EQ(catalog.get("1609wx").crcs, (Crcs{{0x5F, {projector::crc(0x5F, 0), 0x3C98}}}));
  EXPECT_EQ(catalog.get("7700fullhd").crcs, (Crcs{{0x6F, {0x2A7E, projector::crc(0x6F, 1)}},
                                                  {0x81, {0x66FE, projector::crc(0x81, 1)}},
                                                  {0x82, {0x67BE, projector::crc(0x82, 1)}},
                                                  {0x87, {0x647E, projector::crc(0x87, 1)}}}));
}

TEST(Projector, ReadsDellsExamples) {
  const auto hours = projector::parse_reply(kReadHours, hex("00 2F 20 03"));
  EXPECT_EQ(hours->reply, (Reply{Answer::Done, {0x20, 0x03}}));
  EXPECT_TRUE(hours->is_final);
  const auto firmware =
      projector::parse_reply({Access::Read, 0x30, {}, 6, 6}, hex("00 30 4D 30 52 30 30 31"));
  EXPECT_EQ(firmware->reply.data, hex("4D 30 52 30 30 31"));
}

TEST(Projector, TellsTheThreeAnswersApart) {
  EXPECT_EQ(projector::parse_reply(kWrite, hex("00"))->reply.answer, Answer::Done);
  EXPECT_EQ(projector::parse_reply(kWrite, hex("00 01"))->reply.answer, Answer::Done);
  EXPECT_EQ(projector::parse_reply(kWrite, hex("01"))->reply.answer, Answer::Refused);
  EXPECT_EQ(projector::parse_reply(kReadHours, hex("02"))->reply.answer, Answer::NotUnderstood);
}

TEST(Projector, WaitsForItsOwnWholeReply) {
  for (const auto* bytes : {"", "00", "00 2F 20", "00 FF 01", "FF FD 01", "50 6F 72 74"}) {
    EXPECT_FALSE(projector::parse_reply(kReadHours, hex(bytes))) << bytes;
  }
  EXPECT_EQ(projector::parse_reply(kReadHours, hex("01 00 00 FF 03 00 2F 20 03"))->reply.data, hex("20 03"));
}

TEST(Projector, TakesAFrequencyOfOneByteOnlyAfterASilence) {
  const Request frequency{Access::Read, 0x59, {}, 1, 2};
  EXPECT_FALSE(projector::parse_reply(frequency, hex("00 59 43"))->is_final);
  EXPECT_TRUE(projector::parse_reply(frequency, hex("00 59 43 01"))->is_final);
}

TEST(Projector, MasksSecretsInATrace) {
  catalog::Catalog catalog;
  const auto& model = catalog.get("1609wx");
  EXPECT_EQ(to_masked_hex(model, encode_request(model, write_request(*model.find("password"), "1234"))),
            "BE EF 10 09 00 F9 AA 11 11 05 00 56 ** ** ** **");
  EXPECT_EQ(to_masked_hex(model, projector::encode_request(kWrite)),
            to_hex(projector::encode_request(kWrite)));
}

}  // namespace
}  // namespace dell2mqtt::protocol
