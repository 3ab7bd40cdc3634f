#include "dell2mqtt/bridge/retained_commands.hpp"

#include <algorithm>

namespace dell2mqtt::bridge {
namespace {

/// A link's replay comes one round trip after its state.
constexpr Duration kReplayTime = 500ms;

}  // namespace

bool RetainedCommands::take_link_state(const mqtt::Message& message, Time now) {
  if (!message.topic.starts_with("$SYS/")) return false;
  if (message.payload == "1" && !message.retain) replays_until_ = std::max(replays_until_, now + kReplayTime);
  return true;
}

RetainedCommands::Verdict RetainedCommands::judge(const mqtt::Message& command, Time now) const {
  // An empty one is retained nowhere.
  if (!command.retain || command.payload.empty()) return Verdict::Run;
  return now < replays_until_ ? Verdict::IgnoreAndClear : Verdict::RunAndClear;
}

}  // namespace dell2mqtt::bridge
