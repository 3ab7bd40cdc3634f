#include "bridge/reload/pacing.hpp"

#include <map>

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

TEST(Pacing, PollsDoNotComeInWaves) {
  std::map<Duration::rep, int> fast_by_tenth;
  std::map<Duration::rep, int> slow_by_second;
  for (std::size_t index = 0; index < 1000; ++index) {
    ++fast_by_tenth[poll_offset(2s, index, 1000) % 2s / 100ms];
    ++slow_by_second[poll_offset(2s, index, 1000) % 30s / 1s];
  }
  EXPECT_THAT(fast_by_tenth, testing::Each(testing::Pair(testing::_, 50)));
  EXPECT_THAT(slow_by_second, testing::Each(testing::Pair(testing::_, testing::AnyOf(33, 34))));
}

}  // namespace
}  // namespace dell2mqtt::bridge
