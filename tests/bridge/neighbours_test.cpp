#include "dell2mqtt/bridge/neighbours.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

TEST(Neighbours, OnlyARunningOtherBridgesNamesClashAndAGroupMayBeShared) {
  const Topics topics{"av/displays", "attic"};
  Neighbours neighbours(topics);
  for (const std::string bridge :
       {"av/displays/bridge/attic", "av/displays/bridge/cellar", "other/bridge/shed"}) {
    neighbours.take({bridge + "/health", R"({"displays": {"den": {}}, "groups": {"all": 1}})"});
    if (!bridge.ends_with("cellar")) neighbours.take({bridge + "/availability", "online"});
  }
  EXPECT_EQ(neighbours.clash_of_id("den"), "");

  EXPECT_TRUE(neighbours.take({"av/displays/bridge/cellar/availability", "online"}));
  EXPECT_FALSE(neighbours.take({"av/displays/bridge/cellar/availability", "online"}));
  EXPECT_THAT(neighbours.clash_of_id("den"), testing::HasSubstr(R"("cellar" on this broker has a display)"));
  EXPECT_THAT(neighbours.clash_of_id("all"), testing::HasSubstr("has a group"));
  EXPECT_NE(neighbours.clash_of_group("den"), "");
  EXPECT_EQ(neighbours.clash_of_group("all"), "");

  EXPECT_TRUE(neighbours.take({"av/displays/bridge/cellar/health", "not JSON"}));
  EXPECT_EQ(neighbours.clash_of_id("den"), "");
}

}  // namespace
}  // namespace dell2mqtt::bridge
