#pragma once

#include <cstddef>
#include <limits>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/mqtt/message.hpp"

namespace dell2mqtt::mqtt {

/// What a broker has said, in its CONNACK, that it takes. MQTT 3.1.1 can't say any of it.
struct StatedLimits {
  bool is_v5 = false;
  std::size_t packet_size = std::numeric_limits<std::size_t>::max();
  std::size_t unacknowledged = 0xFFFF;  ///< Messages at QoS 1 on their way at once.
  int qos = 1;
  bool retain = true;
  bool wildcards = true;
  bool subscription_ids = false;
  Duration keep_alive{};  ///< Zero if ours stands.

  /// Takes from a message what the broker lacks.
  void apply(Message& message) const;
};

/// The bytes of the MQTT 5 packet that publishes a message.
std::size_t packet_size(const Message& message);
/// Gives the message a payload with which its packet has this size.
void pad(Message& message, std::size_t size);

/// All that is known of the broker on one connection: what it has stated, and what trying it has shown. Until
/// it has been tried, it is taken to follow the standard.
struct BrokerCapabilities : StatedLimits {
  /// What it sends to a new subscriber.
  enum class Storage {
    Retained,    ///< As the standard says.
    Everything,  ///< The last message of each topic, retained or not. An empty message clears nothing.
    Unknown,     ///< Nothing came. It may still send stored messages, later or on other topics.
  };

  Storage storage = Storage::Retained;
  /// Whether it passes our own messages back. If not, its ACL may let us read nothing.
  bool delivers = true;
  /// Whether it has refused the trial, as it does for a login that may only read.
  bool refuses_trial = false;
  /// Whether a stored message is sure to come with the retain flag.
  bool flags_stored = true;
  /// Whether stored messages come for a filter with a wildcard, too.
  bool stored_by_wildcard = true;
  /// Whether it retains a message at QoS 0, which the standard only recommends.
  bool retains_at_qos_0 = true;
  /// How long after its answer to a subscription they came.
  Duration stored_delay{};
  /// The smallest packet for which it has closed the connection, or zero.
  std::size_t fatal_packet_size = 0;

  /// Makes a message fit the broker.
  void apply(Message& message) const {
    if (message.retain && !retains_at_qos_0) message.qos = 1;
    // Aedes, which speaks only 3.1.1, lets a plain message at QoS 0 overtake a retained one, and drops that
    // one. It does so only if it reads both at once, so no trial would be sure to show it.
    if (!message.retain && !is_v5) message.qos = 1;
    StatedLimits::apply(message);
  }

  bool is_standard() const { return storage == Storage::Retained; }
  /// Whether a client that subscribes later gets what we retain.
  bool serves_retained() const { return retain && storage != Storage::Unknown; }
  /// Whether it is known to send stored messages as if they were new.
  bool resends_unflagged() const { return !flags_stored && storage != Storage::Unknown; }
  /// Whether the trial's topic stays stored, to mark the end of what a subscription brings.
  bool has_marker() const { return storage == Storage::Everything || resends_unflagged(); }
  /// Whether a new message may keep its retain flag, since stored ones come only when they are asked for.
  bool keeps_live_flag() const { return is_v5 && is_standard(); }
  /// Whether a wildcard finds what is retained, and has no old command resent without its flag.
  bool can_search() const { return wildcards && stored_by_wildcard && flags_stored; }
};

}  // namespace dell2mqtt::mqtt
