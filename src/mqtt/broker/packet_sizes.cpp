#include "mqtt/broker/packet_sizes.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {
namespace {

constexpr Duration kGatherTime = 5s;
constexpr std::size_t kMostNamed = 6;
/// Clients choose their response topics, so there is no end to those.
constexpr std::size_t kMostKnown = 4096;

}  // namespace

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

/// The broker may come back with another limit.
void PacketSizes::broker_was_away() {
  taken_ = kAlwaysTaken;
  if (fatal_ > 0) suspect_ = std::exchange(fatal_, 0);
}

bool OversizedMessages::take(const Message& message) {
  const auto size = packet_size(message);
  const auto fatal = capabilities_.fatal_packet_size;
  if (size <= capabilities_.packet_size && (fatal == 0 || size < fatal)) return false;

  limit_ = describe_limit();
  auto topic = printable(message.topic, kLongestTopicLogged);
  if (known_.size() < kMostKnown && known_.insert(topic).second) {
    if (topics_.empty()) first_size_ = size;
    topics_.push_back(std::move(topic));
  }
  if (!topics_.empty()) timer_.after(kGatherTime);
  return true;
}

std::string OversizedMessages::describe_limit() const {
  if (capabilities_.fatal_packet_size == 0) {
    return fmt::format("takes packets of up to {}; raise its max_packet_size", capabilities_.packet_size);
  }
  return fmt::format(
      "closes the connection at a packet of {}; raise its limit on a packet's size to 65536 (Moquette's "
      "netty.mqtt.message_size, Mosquitto's max_packet_size)",
      capabilities_.fatal_packet_size);
}

void OversizedMessages::report() {
  timer_.cancel();
  if (topics_.empty()) return;
  const auto named = std::min(topics_.size(), kMostNamed);
  std::vector others(topics_.begin() + 1, topics_.begin() + static_cast<std::ptrdiff_t>(named));
  if (named < topics_.size()) others.push_back(fmt::format("and {} more", topics_.size() - named));
  log::warn("broker: {} is left out: it has {} bytes, and the broker {}{}", topics_.front(), first_size_,
            limit_, others.empty() ? "" : ". Also left out: " + join(others));
  topics_.clear();
}

}  // namespace dell2mqtt::mqtt
