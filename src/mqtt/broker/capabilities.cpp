#include "dell2mqtt/mqtt/capabilities.hpp"

#include <algorithm>

namespace dell2mqtt::mqtt {
namespace {

/// With the variable-length integer that gives the size.
std::size_t with_length(std::size_t size) {
  auto total = size + 1;
  for (auto rest = size >> 7U; rest > 0; rest >>= 7U) ++total;
  return total;
}

}  // namespace

void StatedLimits::apply(Message& message) const {
  message.qos = std::min(message.qos, qos);
  message.retain = message.retain && retain;
  if (!is_v5) message.correlation_data.clear();
}

std::size_t packet_size(const Message& message) {
  const auto properties = message.correlation_data.empty() ? 0 : 3 + message.correlation_data.size();
  const std::size_t packet_id = message.qos > 0 ? 2 : 0;
  return 1 +
         with_length(2 + message.topic.size() + packet_id + with_length(properties) + message.payload.size());
}

void pad(Message& message, std::size_t size) {
  message.payload.assign(size, 'x');
  while (packet_size(message) > size && !message.payload.empty()) message.payload.pop_back();
}

}  // namespace dell2mqtt::mqtt
