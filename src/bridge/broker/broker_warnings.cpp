#include "bridge/broker/broker_warnings.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/health.hpp"
#include "dell2mqtt/bridge/router.hpp"

namespace dell2mqtt::bridge {
namespace {

/// After a connection has lasted this long, earlier causes of failure are logged again.
constexpr Duration kSoundConnection = 30s;
/// Longer than the pause between two attempts.
constexpr Duration kOutage = 5s;

/// What the broker lacks. Its level is Warning only if the user loses something by that.
std::pair<log::Level, std::string> warning_about(const mqtt::BrokerCapabilities& capabilities) {
  using Storage = mqtt::BrokerCapabilities::Storage;
  constexpr auto kLoss =
      "a client that connects later sees no state until it sends a get, and last values don't outlast a "
      "restart of the bridge";
  if (!capabilities.delivers) {
    return {log::Level::Warning,
            "it passes none of the bridge's own messages back, so commands may not arrive either; its ACL "
            "must let the bridge read all of its topics"};
  }
  if (!capabilities.retain) return {log::Level::Warning, fmt::format("it retains no messages, so {}", kLoss)};
  if (capabilities.storage == Storage::Unknown) {
    return {log::Level::Info, fmt::format("it didn't send back a message that the bridge had retained on its "
                                          "trial topic. Unless an ACL is the cause, {}",
                                          kLoss)};
  }
  if (capabilities.storage == Storage::Everything) {
    return {
        log::Level::Info,
        "it stores every message and sends it again, so old commands are looked out for. The heartbeat is "
        "off, and \"dell2mqtt forget\" can't work"};
  }
  if (!capabilities.stored_by_wildcard) {
    return {log::Level::Info,
            "it sends nothing retained for a wildcard, so old retained commands can't be found and cleared. "
            "They never run"};
  }
  return {};
}

/// A link between brokers that keeps failing also repeats retained messages, but once a second at most.
constexpr int kMostRounds = 10;
constexpr Duration kWindow = 5s;

}  // namespace

bool ConnectionLogFilter::takes_connection(Time now) {
  connected_ = now;
  lost_ = kNever;
  return !std::exchange(says_connected_, true);
}

bool ConnectionLogFilter::takes_failure(const std::string& reason, Time now) {
  if (now - kSoundConnection > std::exchange(connected_, kNever)) failures_.clear();
  lost_ = std::min(lost_, now);
  const bool is_news = failures_.insert(reason).second || (says_connected_ && now >= lost_ + kOutage);
  if (is_news) says_connected_ = false;
  return is_news;
}

void CapabilityWarnings::report(const mqtt::BrokerCapabilities& capabilities) {
  const auto [level, text] = warning_about(capabilities);
  says_nothing_arrives_ = !capabilities.delivers;
  warning_ = level == log::Level::Warning ? text : "";
  if (std::exchange(reported_, text) != text && !text.empty() && log::enabled(level)) {
    log::write(level, "broker: " + text);
  }
}

void BrokerLoopDetector::take(const mqtt::Message& message) {
  // Only a subscription that leaves our own messages out has an id.
  if (!message.has_subscription_id) return;
  if (message.topic != topics_.display(std::string(first_level(topics_.base, message.topic)), "info")) return;
  // A loop brings messages faster than they could be parsed.
  if (!is_found_ && bridge_id_in_info(message.payload) != topics_.bridge_id) return;
  if (topic_.empty()) topic_ = message.topic;
  if (!is_found_ && message.topic == topic_ && ++returns_ > kMostRounds) {
    is_found_ = true;
    log::warn("broker: {}", kWarning);
    changed_();
  }
  if (is_found_ || (returns_ == 1 && message.topic == topic_)) timer_.after(kWindow);
}

void BrokerLoopDetector::resume() {
  if (!topic_.empty()) timer_.after(kWindow);
}

void BrokerLoopDetector::end() {
  topic_.clear();
  returns_ = 0;
  if (!std::exchange(is_found_, false)) return;
  log::info("broker: the loop has ended");
  changed_();
}

}  // namespace dell2mqtt::bridge
