#include <gmock/gmock.h>

#include "dell2mqtt/mqtt/capabilities.hpp"
#include "mqtt/broker/refused_topics.hpp"
#include "mqtt/connect/reasons.hpp"

namespace dell2mqtt::mqtt {
namespace {

using testing::HasSubstr;

TEST(StatedLimits, APacketsSizeIsExact) {
  // Type, length, the topic with its length, the properties' length, and the payload.
  EXPECT_EQ(packet_size({"a/b", "x"}), 1U + 1 + 5 + 1 + 1);
  EXPECT_EQ(packet_size({.topic = "a/b", .qos = 1, .correlation_data = "id"}), 1U + 1 + 5 + 2 + 1 + 5);
  EXPECT_EQ(packet_size({"a", std::string(123, 'x')}), 129U);
  EXPECT_EQ(packet_size({"a", std::string(124, 'x')}), 131U);
  EXPECT_EQ(packet_size({"a", std::string(16'380, 'x')}), 16'388U);
}

TEST(Reasons, NoCodeOfTheStandardIsLeftBare) {
  for (int code = 0x80; code <= 0xA2; ++code) {
    EXPECT_THAT(describe_refusal(code, {}) + describe_disconnect(code, "", {}), testing::Not(HasSubstr("0x")))
        << code;
  }
  EXPECT_EQ(describe_disconnect(0x98, "back\nsoon", {}),
            "the broker ended the connection: its administrator has acted (it says \"back?soon\")");
}

TEST(RefusedTopics, LeaveATopicOutForAWhileOnlyIfTheConnectionEndedWithIt) {
  const auto now = Time() + 1h;
  RefusedTopics refusals;
  refusals.refused("a", now);
  refusals.connection_lost(now + 1min);
  EXPECT_FALSE(refusals.leaves_out("a", now + 1min) || refusals.explain_drops(now + 1min));
  refusals.refused("b", now + 2min);
  refusals.connection_lost(now + 2min);
  EXPECT_TRUE(refusals.leaves_out("b", now + 11min) && refusals.explain_drops(now + 11min));
  EXPECT_FALSE(refusals.leaves_out("b", now + 12min));
}

}  // namespace
}  // namespace dell2mqtt::mqtt
