#include "mqtt/broker/packet_sizes.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/mqtt/capabilities.hpp"

namespace dell2mqtt::mqtt {
namespace {

void drop_at(PacketSizes& sizes, std::size_t size) {
  ASSERT_TRUE(sizes.is_untried(size));
  sizes.put_on_trial(size);
  sizes.connection_lost();
}

TEST(PacketSizes, OnlyOneThatIsLargerThanAllBeforeItIsTried) {
  PacketSizes sizes;
  EXPECT_FALSE(sizes.is_untried(200));
  sizes.put_on_trial(12'000);
  EXPECT_FALSE(sizes.is_untried(7'000));
  EXPECT_TRUE(sizes.is_untried(12'001) && sizes.has_one_on_trial());
  sizes.pass();
  EXPECT_FALSE(sizes.is_untried(12'000) || sizes.has_one_on_trial());
}

TEST(PacketSizes, OneDropIsNoLimit) {
  PacketSizes sizes;
  drop_at(sizes, 12'000);
  EXPECT_EQ(std::pair(sizes.suspect(), sizes.fatal()), std::pair(12'000UL, 0UL));
  sizes.put_on_trial(sizes.suspect());
  sizes.pass();
  EXPECT_EQ(sizes.suspect() + sizes.fatal(), 0U);
  sizes.connection_lost();
  EXPECT_FALSE(sizes.explain_drop());
}

TEST(PacketSizes, TwoAreAndThenEachLowersIt) {
  PacketSizes sizes;
  drop_at(sizes, 24'000);
  drop_at(sizes, 24'000);
  EXPECT_EQ(std::pair(sizes.suspect(), sizes.fatal()), std::pair(0UL, 24'000UL));
  drop_at(sizes, 10'000);
  EXPECT_EQ(sizes.fatal(), 10'000U);
  EXPECT_TRUE(sizes.explain_drop());
}

TEST(PacketSizes, ALimitIsTriedAgainAfterAnyOtherLoss) {
  PacketSizes sizes;
  drop_at(sizes, 12'000);
  drop_at(sizes, 12'000);
  sizes.connection_lost();
  sizes.broker_was_away();
  EXPECT_EQ(std::pair(sizes.suspect(), sizes.fatal()), std::pair(12'000UL, 0UL));
}

TEST(PacketSizes, ALimitEndsOnlyWhenItsSizePasses) {
  PacketSizes sizes;
  drop_at(sizes, 12'000);
  drop_at(sizes, 12'000);
  for (const std::size_t size : {11'999, 12'000}) {
    EXPECT_EQ(sizes.fatal(), 12'000U);
    sizes.put_on_trial(size);
    sizes.pass();
  }
  EXPECT_EQ(sizes.fatal(), 0U);
}

TEST(PacketSizes, PaddingHasTheSizeThatItTries) {
  for (const std::size_t size : {1'025, 8'093, 16'386, 16'388, 24'800}) {
    Message padding{"a/trial"};
    pad(padding, size);
    EXPECT_EQ(packet_size(padding), size);
  }
}

TEST(OversizedMessages, ShareOneWarningHoweverLongItTakesToReconnect) {
  loop::Loop loop(Time() + 1h);
  BrokerCapabilities broker;
  OversizedMessages oversized(loop, broker);
  broker.fatal_packet_size = 14'000;
  ASSERT_TRUE(oversized.take({"large", std::string(20'000, 'x')}));
  oversized.connection_lost();
  loop.advance(1min);

  broker.fatal_packet_size = 10'000;
  ASSERT_TRUE(oversized.take({"middling", std::string(12'000, 'x')}));
  loop.advance(1min);
  EXPECT_THAT(log::recent_lines().back().text,
              testing::MatchesRegex("broker: large is left out.* of 10000;.* Also left out: middling"));
}

}  // namespace
}  // namespace dell2mqtt::mqtt
