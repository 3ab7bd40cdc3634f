#pragma once

#include <functional>
#include <set>
#include <string>
#include <vector>

#include "mqtt/paho/requests.hpp"

namespace dell2mqtt::mqtt {

/// Tells the messages that a broker may have stored from those that are surely new, and knows when the stored
/// ones of a subscription have come.
///
/// A message with the retain flag counts as new only if the broker proves that it is, however late it comes.
/// In MQTT 5 the proof is the identifier of a subscription that asked for no retained messages, and a broker
/// without identifiers is trusted once it has answered that subscription. MQTT 3.1.1 has no proof.
///
/// Where they come without the retain flag, all that a subscription may bring is in doubt until they have.
/// Such a broker answers subscriptions in order, so subscribing to the trial's topic last marks their end.
/// But it may first look a topic up in its database, and let the marker overtake it. So after a wildcard, a
/// new marker must make its way through that database too.
class StoredMessages {
 public:
  StoredMessages(loop::Loop& loop, Requests& requests, const BrokerCapabilities& capabilities,
                 std::string trial_topic);

  /// Call it as a subscription is sent, and as it is answered.
  void subscribing(const Subscription& subscription);
  void subscribed(const Subscription& subscription) { has_live_subscription_ |= subscription.live_only; }
  /// As Client::await_stored().
  void await(std::function<void()> done);
  /// Give it each message on the trial topic, once the probe is over.
  void take_marker(const Message& message);
  bool may_be_stored(const Message& message) const;
  void connection_lost();

 private:
  void ask();
  std::string new_marker() const;
  void end_doubt();
  void release();

  Requests& requests_;
  const BrokerCapabilities& capabilities_;
  std::string trial_topic_;
  loop::Timer timer_;
  std::vector<std::function<void()>> waiting_;

  enum class Wait { None, Time, Marker, NewMarker };
  Wait wait_ = Wait::None;
  bool has_subscribed_since_ = false;  ///< Since the wait began.
  std::set<std::string> doubted_topics_;
  unsigned markers_ = 0;
  bool doubts_all_ = false;
  bool has_live_subscription_ = false;
};

}  // namespace dell2mqtt::mqtt
