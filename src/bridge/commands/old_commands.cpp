#include "bridge/commands/old_commands.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {
namespace {

/// What a link has queued follows its state at once, and what is retained a round trip later.
constexpr Duration kQueueTime = 500ms;
constexpr Duration kReplayTime = 3s;

constexpr auto kOnSubscribe = R"("Publish states on subscribe" (publishOnSubscribe))";
constexpr auto kOnConnect = R"("Publish own states on connect" (publishAllOnStart))";

}  // namespace

std::string OldCommands::link_up_in(const mqtt::Message& message) {
  if (!message.topic.starts_with("$SYS/") || message.payload != "1") return {};
  const auto levels = split(message.topic, '/');
  return levels.at(levels.size() - 2);
}

/// Mosquitto gives a link's client id, which by default is the host's name, a dot and the link's name.
bool OldCommands::is_named(const std::string& link, const std::vector<std::string>& names) {
  return std::ranges::any_of(names,
                             [&](const auto& name) { return link == name || link.ends_with('.' + name); });
}

void OldCommands::link_came_up(const std::string& link, Time now) {
  link_ = link;
  linked_ = now;
}

/// A link queues nothing at QoS 0.
std::string OldCommands::link_that_may_have_kept(const mqtt::Message& command, Time now) const {
  const bool may_be_replayed = command.retain && now < linked_ + kReplayTime;
  const bool may_be_queued = command.qos > 0 && now < linked_ + kQueueTime;
  return may_be_replayed || may_be_queued ? link_ : "";
}

bool OldCommands::must_clear(const mqtt::Message& command, const mqtt::BrokerCapabilities& capabilities) {
  if (command.payload.empty()) return false;
  // Such a broker may also resend at a time of its own choosing, and should then have nothing to send.
  if (capabilities.resends_unflagged()) return true;
  return command.retain && capabilities.storage != mqtt::BrokerCapabilities::Storage::Everything;
}

OldCommands::Warning OldCommands::warning(const mqtt::Message& command,
                                          const mqtt::BrokerCapabilities& capabilities) {
  const auto topic = printable(command.topic, mqtt::kLongestTopicLogged);
  if (capabilities.flags_stored && capabilities.storage == mqtt::BrokerCapabilities::Storage::Everything) {
    return {"all", fmt::format("ignoring the old command on {}, and any others: this broker stores every "
                               "message, and sends it again. New commands run, so nothing needs changing. In "
                               "ioBroker it comes from {} and {}",
                               topic, kOnSubscribe, kOnConnect)};
  }
  if (capabilities.flags_stored) {
    return {topic, fmt::format("ignoring the retained command on {}, which is an old one{}", topic,
                               capabilities.is_standard() ? ", and clearing it" : "")};
  }
  const auto dropped = fmt::format("ignoring the command on {}, which can't be told from an old one", topic);
  if (command.retain) {
    return {
        "flagged " + topic,
        fmt::format("{}: it has the retain flag. Send it without. For a state that is set in ioBroker, turn "
                    R"(off {} and turn on "Publish messages without retain flag" (noRetain))",
                    dropped, kOnConnect)};
  }
  return {topic, fmt::format("{}: it came while the broker may have been resending what it has stored. If it "
                             "was new, send it again. In ioBroker, turning off {} ends such resending",
                             dropped, kOnSubscribe)};
}

}  // namespace dell2mqtt::bridge
