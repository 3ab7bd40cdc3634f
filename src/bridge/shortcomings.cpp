#include "dell2mqtt/bridge/shortcomings.hpp"

#include <utility>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::bridge {
namespace {

/// A warning where a user loses something.
std::pair<log::Level, std::string> shortcoming_of(const mqtt::BrokerCapabilities& traits) {
  using Storage = mqtt::BrokerCapabilities::Storage;
  constexpr auto kLoss =
      "a client that connects later sees no state until it sends a get, and last values don't outlast a "
      "restart of the bridge";
  if (!traits.delivers) {
    return {log::Level::Warning,
            "it passes none of the bridge's own messages back, so commands may not arrive either; its ACL "
            "must let the bridge read all of its topics"};
  }
  if (!traits.retain) return {log::Level::Warning, fmt::format("it retains no messages, so {}", kLoss)};
  if (traits.storage == Storage::Unknown) {
    return {log::Level::Info, fmt::format("it didn't send back a message that the bridge had retained on its "
                                          "trial topic. Unless an ACL is the cause, {}",
                                          kLoss)};
  }
  if (traits.storage == Storage::Everything) {
    return {
        log::Level::Info,
        "it stores every message and sends it again, so old commands are looked out for. The heartbeat is "
        "off, and \"dell2mqtt forget\" can't work"};
  }
  if (!traits.stored_by_wildcard) {
    return {log::Level::Info,
            "it sends nothing retained for a wildcard, so old retained commands can't be found and cleared. "
            "They never run"};
  }
  return {};
}

}  // namespace

void Shortcomings::report(const mqtt::BrokerCapabilities& traits) {
  const auto [level, text] = shortcoming_of(traits);
  says_nothing_arrives_ = !traits.delivers;
  warning_ = level == log::Level::Warning ? text : "";
  if (std::exchange(reported_, text) != text && !text.empty() && log::enabled(level)) {
    log::write(level, "broker: " + text);
  }
}

}  // namespace dell2mqtt::bridge
