#include "dell2mqtt/bridge/old_commands.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

using Storage = mqtt::Traits::Storage;
using testing::HasSubstr;

const mqtt::Message kFlagged{"d/den/power/set", "OFF", true};
const mqtt::Message kPlain{"d/den/power/set", "OFF"};
const Time kNow = Time() + 1h;

mqtt::Traits broker(Storage storage, bool flags_stored) {
  mqtt::Traits traits;
  traits.storage = storage;
  traits.flags_stored = flags_stored;
  return traits;
}

TEST(OldCommands, AreThoseThatTheBrokerMayHaveStoredWhateverTheirFlag) {
  const OldCommands commands;
  for (auto command : {kFlagged, kPlain}) {
    EXPECT_FALSE(commands.may_be_old(command, kNow));
    command.may_be_stored = true;
    EXPECT_TRUE(commands.may_be_old(command, kNow));
  }
}

TEST(OldCommands, AreThoseWithTheFlagForAMomentAfterALinkReturns) {
  OldCommands commands;
  const std::string state = "$SYS/broker/connection/far/state";
  commands.take_link_state({state, "1", true}, kNow);
  commands.take_link_state({state, "0"}, kNow);
  EXPECT_FALSE(commands.may_be_old(kFlagged, kNow));
  commands.take_link_state({state, "1"}, kNow);
  EXPECT_TRUE(commands.may_be_old(kFlagged, kNow + 2900ms));
  EXPECT_FALSE(commands.may_be_old(kPlain, kNow + 400ms));
  EXPECT_FALSE(commands.may_be_old(kFlagged, kNow + 3100ms));
}

TEST(OldCommands, MayHaveBeenQueuedOnlyAtQos1AndForAMomentAfterALinkReturns) {
  OldCommands commands;
  const mqtt::Message checked{"d/den/power/set", "OFF", false, 1};
  EXPECT_FALSE(commands.may_have_been_queued(checked, kNow));
  commands.take_link_state({"$SYS/broker/connection/far/state", "1"}, kNow);
  EXPECT_TRUE(commands.may_have_been_queued(checked, kNow + 400ms));
  EXPECT_FALSE(commands.may_have_been_queued(kPlain, kNow + 400ms));
  EXPECT_FALSE(commands.may_have_been_queued(checked, kNow + 600ms));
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
