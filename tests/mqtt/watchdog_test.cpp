#include "mqtt/paho/watchdog.hpp"

#include <gtest/gtest.h>

namespace dell2mqtt::mqtt {
namespace {

TEST(Heartbeat, ComesAsOftenAsEitherTrapNeeds) {
  EXPECT_EQ(Watchdog::heartbeat_interval(true, 0s), 900ms);
  EXPECT_EQ(Watchdog::heartbeat_interval(true, 10s), 900ms);
  EXPECT_EQ(Watchdog::heartbeat_interval(true, 1s), 500ms);
  EXPECT_EQ(Watchdog::heartbeat_interval(false, 10s), 5s);
  EXPECT_EQ(Watchdog::heartbeat_interval(false, 0s), 0s);
}

class WatchedConnection : public testing::Test {
 protected:
  void ping() {
    ++pings;
    watchdog.asked();
  }

  loop::Loop loop{Time() + 1h};
  int pings = 0;
  int nudges = 0;
  bool has_given_up = false;
  Watchdog watchdog{loop,
                    {.ping = [this] { ping(); },
                     .nudge = [this] { ++nudges; },
                     .give_up = [this] { has_given_up = true; }}};
};

TEST_F(WatchedConnection, IsPingedAtEachBeatThatFollowsAnAnswer) {
  watchdog.start(1s);
  for (int beat = 1; beat <= 100; ++beat) {
    loop.advance(1s);
    ASSERT_EQ(pings, beat);
    ASSERT_FALSE(watchdog.answered());
  }
  EXPECT_FALSE(has_given_up);
}

TEST_F(WatchedConnection, IsLateAndThenGivenUpWhenOnePingGetsNoAnswer) {
  watchdog.start(1s);
  loop.advance(11s);
  EXPECT_FALSE(watchdog.is_late());
  loop.advance(1s);
  EXPECT_TRUE(watchdog.is_late());
  loop.advance(18s);
  EXPECT_FALSE(has_given_up);
  loop.advance(1s);
  EXPECT_TRUE(has_given_up);
  EXPECT_EQ(pings, 1);
}

TEST_F(WatchedConnection, GetsMoreTimeWhileTheBrokerReadsWhatWasSentBefore) {
  watchdog.asked();
  for (int turn = 0; turn < 10; ++turn) {
    loop.advance(9s);
    watchdog.extend();
  }
  EXPECT_FALSE(has_given_up);
  EXPECT_FALSE(watchdog.answered());
}

TEST_F(WatchedConnection, StaysLateUntilTheAnswerComes) {
  watchdog.asked();
  loop.advance(11s);
  watchdog.extend();
  EXPECT_TRUE(watchdog.answered());
  EXPECT_FALSE(watchdog.is_late());
}

TEST_F(WatchedConnection, IsNudgedOnlyWhileRequestsMakeNoProgress) {
  watchdog.progressed(true);
  loop.advance(4ms);
  watchdog.progressed(false);
  loop.advance(1min);
  EXPECT_EQ(nudges, 0);

  watchdog.progressed(true);
  loop.advance(1min);
  EXPECT_EQ(nudges, 3);
}

}  // namespace
}  // namespace dell2mqtt::mqtt
