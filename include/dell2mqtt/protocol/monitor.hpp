#pragma once

#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::protocol::monitor {

// docs/protocol.md has the layout of these frames.

/// Where a monitor with a network socket takes the same frames.
inline constexpr std::uint16_t kLanPort = 4661;

enum class Checksum {
  Full,
  Early,  ///< Early firmware leaves a reply's first two bytes out.
};

Bytes encode_request(const Request& request);

/// Finds the reply to `request`, passing over noise and other replies. The full checksum is always taken.
std::optional<Parsed> parse_reply(const Request& request, ByteView received, Checksum also);

/// The display's side: takes the first whole request with a right checksum off `received`.
std::optional<Request> take_request(Bytes& received);
Bytes encode_reply(std::uint8_t code, const Reply& reply, Checksum rule);

}  // namespace dell2mqtt::protocol::monitor
