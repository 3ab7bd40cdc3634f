#include "mqtt/broker/stored_messages.hpp"

#include <utility>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::mqtt {
namespace {

/// For a broker that has shown neither when it sends stored messages nor that it flags them.
constexpr Duration kUnknownDelay = 500ms;
constexpr Duration kMarkerTime = 10s;

}  // namespace

StoredMessages::StoredMessages(loop::Loop& loop, Requests& requests, const BrokerCapabilities& capabilities,
                               std::string trial_topic)
    : requests_(requests),
      capabilities_(capabilities),
      trial_topic_(std::move(trial_topic)),
      timer_(loop, [this] {
        if (wait_ == Wait::Time) {
          end_doubt();
          return;
        }
        log::warn(
            "broker: it hasn't sent back what it has stored on {}, so old commands can't be told from new "
            "ones until it does",
            trial_topic_);
        release();
      }) {}

void StoredMessages::subscribing(const Subscription& subscription) {
  has_subscribed_since_ = true;
  if (capabilities_.flags_stored) return;
  if (has_wildcard(subscription.filter)) {
    doubts_all_ = true;
  } else {
    doubted_topics_.insert(subscription.filter);
  }
}

void StoredMessages::await(std::function<void()> done) {
  if (done) waiting_.push_back(std::move(done));
  if (wait_ == Wait::None) {
    ask();
  } else if (wait_ >= Wait::Marker) {
    timer_.after(kMarkerTime);
  }
}

void StoredMessages::ask() {
  has_subscribed_since_ = false;
  wait_ = capabilities_.has_marker() ? Wait::Marker : Wait::Time;
  if (wait_ == Wait::Time) {
    timer_.after(capabilities_.flags_stored ? 2 * capabilities_.stored_delay : kUnknownDelay);
    return;
  }
  timer_.after(kMarkerTime);
  requests_.subscribe({trial_topic_}, {});
}

void StoredMessages::take_marker(const Message& message) {
  // One with another flag than in the trial isn't the answer to a subscription.
  if (wait_ < Wait::Marker || message.retain != capabilities_.flags_stored) return;
  requests_.unsubscribe(trial_topic_);
  if (wait_ == Wait::Marker && doubts_all_ && has_live_subscription_) {
    wait_ = Wait::NewMarker;
    ++markers_;
    requests_.publish({trial_topic_, new_marker(), true, 1});
  }
  if (wait_ == Wait::NewMarker && message.payload != new_marker()) {
    requests_.subscribe({trial_topic_}, {});
  } else {
    end_doubt();
  }
}

std::string StoredMessages::new_marker() const { return fmt::format("marker {}", markers_); }

void StoredMessages::end_doubt() {
  if (has_subscribed_since_) {
    ask();
    return;
  }
  wait_ = Wait::None;
  timer_.cancel();
  doubted_topics_.clear();
  // Until there is a subscription to new messages, nothing is lost by doubting on.
  if (has_live_subscription_) doubts_all_ = false;
  release();
}

void StoredMessages::release() {
  for (const auto& done : std::exchange(waiting_, {})) done();
}

bool StoredMessages::may_be_stored(const Message& message) const {
  if (!message.retain) return doubts_all_ || doubted_topics_.contains(message.topic);
  if (!capabilities_.keeps_live_flag()) return true;
  // MQTT sets no time for retained messages, so one that an earlier subscription asked for may still come.
  return capabilities_.subscription_ids ? !message.has_subscription_id : !has_live_subscription_;
}

void StoredMessages::connection_lost() {
  timer_.cancel();
  waiting_.clear();
  wait_ = Wait::None;
  doubted_topics_.clear();
  doubts_all_ = has_live_subscription_ = false;
}

}  // namespace dell2mqtt::mqtt
