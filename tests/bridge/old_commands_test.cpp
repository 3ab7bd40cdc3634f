#include "bridge/commands/old_commands.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

using Storage = mqtt::BrokerCapabilities::Storage;
using testing::HasSubstr;

const mqtt::Message kFlagged{"d/den/power/set", "OFF", true};
const mqtt::Message kPlain{"d/den/power/set", "OFF"};
const Time kNow = Time() + 1h;

mqtt::BrokerCapabilities broker(Storage storage, bool flags_stored) {
  mqtt::BrokerCapabilities capabilities;
  capabilities.storage = storage;
  capabilities.flags_stored = flags_stored;
  return capabilities;
}

TEST(OldCommands, OnlyAOneOnItsStateTopicSaysThatALinkIsUp) {
  const std::string state = "$SYS/broker/connection/far/state";
  EXPECT_EQ(OldCommands::link_up_in({state, "1"}), "far");
  EXPECT_EQ(OldCommands::link_up_in({state, "0"}), "");
  EXPECT_EQ(OldCommands::link_up_in({"d/den/volume/set", "1"}), "");
}

TEST(OldCommands, ALinkCountsOnlyIfItIsNamedWithOrWithoutItsHost) {
  EXPECT_FALSE(OldCommands::is_named("pi.afar", {"far"}));
  EXPECT_TRUE(OldCommands::is_named("pi.far", {"near", "far"}));
  EXPECT_TRUE(OldCommands::is_named("pi.far", {"pi.far"}));
}

TEST(OldCommands, AreThoseWithTheFlagOrAtQos1ForAMomentAfterALinkReturns) {
  OldCommands commands;
  const mqtt::Message checked{"d/den/power/set", "OFF", false, 1};
  commands.link_came_up("far", kNow);
  EXPECT_EQ(commands.link_that_may_have_kept(kPlain, kNow), "");
  EXPECT_EQ(commands.link_that_may_have_kept(kFlagged, kNow + 2900ms), "far");
  EXPECT_EQ(commands.link_that_may_have_kept(kFlagged, kNow + 3100ms), "");
  EXPECT_EQ(commands.link_that_may_have_kept(checked, kNow + 400ms), "far");
  EXPECT_EQ(commands.link_that_may_have_kept(checked, kNow + 600ms), "");
}

TEST(OldCommands, AreClearedWhereThatKeepsThemFromComingBack) {
  EXPECT_TRUE(OldCommands::must_clear(kFlagged, {}));
  EXPECT_FALSE(OldCommands::must_clear(kPlain, {}));
  EXPECT_FALSE(OldCommands::must_clear(kFlagged, broker(Storage::Everything, true)));
  EXPECT_TRUE(OldCommands::must_clear(kPlain, broker(Storage::Everything, false)));
  EXPECT_FALSE(OldCommands::must_clear(kPlain, broker(Storage::Unknown, false)));
  // Or two bridges would clear each other's clearing for ever.
  EXPECT_FALSE(OldCommands::must_clear({"d/all/get", "", true}, broker(Storage::Everything, false)));
}

TEST(OldCommands, AreCalledOldOnlyIfTheySurelyAre) {
  EXPECT_THAT(OldCommands::warning(kFlagged, {}).text, HasSubstr("which is an old one"));
  const auto unsure = broker(Storage::Everything, false);
  EXPECT_THAT(OldCommands::warning(kPlain, unsure).text,
              testing::AllOf(HasSubstr("can't be told from an old one"), HasSubstr("publishOnSubscribe")));
  EXPECT_THAT(OldCommands::warning(kFlagged, unsure).text,
              testing::AllOf(HasSubstr("can't be told from an old one"), HasSubstr("publishAllOnStart")));
}

}  // namespace
}  // namespace dell2mqtt::bridge
