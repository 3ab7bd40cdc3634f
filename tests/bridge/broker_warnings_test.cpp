#include "bridge/broker/broker_warnings.hpp"

#include <gtest/gtest.h>

namespace dell2mqtt::bridge {
namespace {

TEST(ConnectionLogFilter, IsQuietWhileTheConnectionKeepsBreakingButNotThroughAnOutage) {
  ConnectionLogFilter log;
  Time now = Clock::now();
  EXPECT_TRUE(log.takes_failure("refused", now));
  EXPECT_TRUE(log.takes_connection(now));
  for (int times = 0; times < 20; ++times) {
    EXPECT_FALSE(log.takes_failure("refused", now += 2s));
    EXPECT_FALSE(log.takes_connection(now += 3s));
  }
  EXPECT_FALSE(log.takes_failure("refused", now += 1s));
  EXPECT_TRUE(log.takes_failure("refused", now += 6s));
  EXPECT_FALSE(log.takes_failure("refused", now += 1h));
  EXPECT_TRUE(log.takes_connection(now));
  EXPECT_TRUE(log.takes_failure("refused", now + 1min));
}

}  // namespace
}  // namespace dell2mqtt::bridge
