#include "dell2mqtt/base/text.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt {
namespace {

TEST(Text, MakesAnyBytesPrintable) {
  EXPECT_EQ(printable("K\xC3\xBC"
                      "che \xFF\xC3\n\xED\xA0\x80"),
            "Küche ??????");
  EXPECT_EQ(printable("üüü", 5), "üü...");
  EXPECT_FALSE(is_utf8("\xC0\x80"));
  EXPECT_TRUE(is_utf8("日本"));
}

TEST(Text, ReadsOnlyPlainDecimals) {
  EXPECT_EQ(parse_decimal("-50,5"), -50.5);
  for (const auto* text : {"", "-", ".", "1e9", "nan", "inf", "0x10", "1.2.3", "--1", "1 2"}) {
    EXPECT_FALSE(parse_decimal(text)) << text;
  }
}

TEST(Text, NamesIdsAsHomeAssistantDoes) {
  EXPECT_EQ(slug("-meeting-room__2_"), "meeting_room_2");
  EXPECT_EQ(title_from("meeting_room-2"), "Meeting room 2");
}

TEST(Text, FindsTheNearestWord) {
  EXPECT_EQ(nearest("Brigthness", {"contrast", "brightness", "blank"}), "brightness");
}

TEST(Durations, TakeUnits) {
  EXPECT_EQ(parse_duration("2"), 2s);
  EXPECT_EQ(parse_duration("0,5"), 500ms);
  EXPECT_EQ(parse_duration("500ms"), 500ms);
  EXPECT_EQ(parse_duration("1 Min"), 1min);
  for (const auto* text : {"", "-1", "ms", "2 days", "99999999999999999999"}) {
    EXPECT_FALSE(parse_duration(text)) << text;
  }
}

TEST(Hex, TakesTheUsualSpellings) {
  for (const auto* text : {"BE EF 10", "beef10", "0xbe, 0xef, 0x10", "BE:EF:10"}) {
    EXPECT_EQ(parse_hex(text), (Bytes{0xBE, 0xEF, 0x10})) << text;
  }
  for (const auto* text : {"B", "B E", "GG", "0x"}) EXPECT_FALSE(parse_hex(text)) << text;
}

TEST(Endpoints, TakeNamesAndBothKindsOfAddress) {
  EXPECT_EQ(to_string(*parse_endpoint("Broker.local", 1883)), "broker.local:1883");
  EXPECT_EQ(to_string(*parse_endpoint("[::1]:4661", 0)), "[::1]:4661");
  for (const auto* text : {"host", "host:0", "host:65536", "host:x", ":1", "a b:1", "[::1]x1"}) {
    EXPECT_FALSE(parse_endpoint(text, 0)) << text;
  }
}

}  // namespace
}  // namespace dell2mqtt
