#pragma once

#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::protocol::projector {

// docs/protocol.md has the layout of these frames.

/// The CRC by the rule, in wire order. It covers the code and the sizes, but not the value.
std::uint16_t crc(std::uint8_t code, std::size_t value_size);

Bytes encode_request(const Request& request);

/// Finds the reply to `request`, passing over whatever came before it.
std::optional<Parsed> parse_reply(const Request& request, ByteView received);

/// The display's side: takes the first whole request off `received`, with the CRC that it carries.
/// A frame doesn't say whether it reads or writes.
std::optional<Request> take_request(Bytes& received);
Bytes encode_reply(std::uint8_t code, const Reply& reply);

}  // namespace dell2mqtt::protocol::projector
