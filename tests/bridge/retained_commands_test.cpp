#include "dell2mqtt/bridge/retained_commands.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

using Verdict = RetainedCommands::Verdict;

const mqtt::Message kFlagged{"d/den/power/set", "OFF", true};
const mqtt::Message kPlain{"d/den/power/set", "OFF"};
const Time kNow = Time() + 1h;

TEST(RetainedCommands, AreOldUntilWeHaveSubscribed) {
  RetainedCommands commands;
  EXPECT_EQ(commands.judge(kPlain, kNow), Verdict::Run);
  EXPECT_EQ(commands.judge(kFlagged, kNow), Verdict::IgnoreAndClear);
  commands.expect_live();
  EXPECT_EQ(commands.judge(kFlagged, kNow), Verdict::RunAndClear);
  EXPECT_EQ(commands.judge({"d/den/get", "", true}, kNow), Verdict::Run);
}

TEST(RetainedCommands, AreOldForAMomentAfterALinkReturns) {
  RetainedCommands commands;
  commands.expect_live();
  const std::string state = "$SYS/broker/connection/far/state";
  commands.take_link_state({state, "1", true}, kNow);
  commands.take_link_state({state, "0"}, kNow);
  EXPECT_EQ(commands.judge(kFlagged, kNow), Verdict::RunAndClear);
  commands.take_link_state({state, "1"}, kNow);
  EXPECT_EQ(commands.judge(kFlagged, kNow + 400ms), Verdict::IgnoreAndClear);
  EXPECT_EQ(commands.judge(kFlagged, kNow + 600ms), Verdict::RunAndClear);
}

}  // namespace
}  // namespace dell2mqtt::bridge
