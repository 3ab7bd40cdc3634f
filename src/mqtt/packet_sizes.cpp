#include "dell2mqtt/mqtt/packet_sizes.hpp"

#include <utility>

namespace dell2mqtt::mqtt {

void PacketSizes::pass() {
  taken_ = std::exchange(on_trial_, 0);
  suspect_ = 0;
  if (taken_ >= fatal_) fatal_ = 0;
}

void PacketSizes::connection_lost() {
  const auto size = std::exchange(on_trial_, 0);
  explain_drop_ = size > 0;
  if (size == 0) {
    broker_was_away();
  } else if (size == suspect_ || fatal_ > 0) {
    fatal_ = size;
    suspect_ = 0;
  } else {
    suspect_ = size;
  }
}

/// It may come back with another limit.
void PacketSizes::broker_was_away() {
  taken_ = kAlwaysTaken;
  if (fatal_ > 0) suspect_ = std::exchange(fatal_, 0);
}

}  // namespace dell2mqtt::mqtt
