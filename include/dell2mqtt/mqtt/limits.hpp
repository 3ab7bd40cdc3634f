#pragma once

#include <cstddef>
#include <limits>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/mqtt/message.hpp"

namespace dell2mqtt::mqtt {

/// What a broker has said, in its CONNACK, that it takes. MQTT 3.1.1 can't say any of it.
struct Limits {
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

}  // namespace dell2mqtt::mqtt
