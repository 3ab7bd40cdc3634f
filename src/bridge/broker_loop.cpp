#include "dell2mqtt/bridge/broker_loop.hpp"

#include <utility>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/bridge/owners.hpp"
#include "dell2mqtt/bridge/route.hpp"

namespace dell2mqtt::bridge {
namespace {

/// A link that keeps failing brings what is retained again too, but once a second at most.
constexpr int kMostRounds = 10;
constexpr Duration kWindow = 5s;

}  // namespace

void BrokerLoop::take(const mqtt::Message& message) {
  // Only a subscription that leaves our own messages out has an id.
  if (!message.has_subscription_id) return;
  if (message.topic != topics_.display(std::string(first_level(topics_.base, message.topic)), "info")) return;
  // A loop brings messages faster than they could be parsed.
  if (!is_found_ && owner_in(message.payload) != topics_.bridge_id) return;
  if (topic_.empty()) topic_ = message.topic;
  if (!is_found_ && message.topic == topic_ && ++returns_ > kMostRounds) {
    is_found_ = true;
    log::warn("broker: {}", kWarning);
    changed_();
  }
  if (is_found_ || (returns_ == 1 && message.topic == topic_)) timer_.after(kWindow);
}

void BrokerLoop::resume() {
  if (!topic_.empty()) timer_.after(kWindow);
}

void BrokerLoop::end() {
  topic_.clear();
  returns_ = 0;
  if (!std::exchange(is_found_, false)) return;
  log::info("broker: the loop has ended");
  changed_();
}

}  // namespace dell2mqtt::bridge
