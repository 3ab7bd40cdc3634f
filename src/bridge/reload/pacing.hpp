#pragma once

#include <algorithm>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::bridge {

/// Spreads the displays evenly over the fast interval, and over the fast intervals that make up a slow one.
inline Duration poll_offset(Duration fast, std::size_t index, std::size_t count) {
  const auto place = static_cast<Duration::rep>(index);
  return fast * place / static_cast<Duration::rep>(count) + fast * place;
}

/// How long the loop may leave the replies to polls waiting. With few displays there are none to gather.
/// From 40 ms on, TCP would acknowledge each reply with a packet of its own.
inline Duration rest_for(std::size_t count) { return count < 200 ? Duration() : 30ms; }

}  // namespace dell2mqtt::bridge
