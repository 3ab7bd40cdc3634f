#pragma once

#include <string>

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::protocol {

// The codec of a model's family, and the requests that its settings call for.

Bytes encode_request(const catalog::Model& model, const Request& request);
std::optional<Parsed> parse_reply(const catalog::Model& model, const Request& request, ByteView received);
std::optional<Request> take_request(const catalog::Model& model, Bytes& received);

/// Whether a damaged reply, or one to another request, can be told from a true one.
inline bool has_checked_replies(const catalog::Model& model) {
  return model.family == catalog::Family::Monitor;
}

Request read_request(const catalog::Setting& setting);
Request mask_request(std::uint8_t code);
Request write_request(const catalog::Opcode& opcode, ByteView value = {});
/// For a setting that is neither stepped nor part of a block.
Request write_request(const catalog::Setting& setting, const catalog::Value& value);

/// Bytes bound for a display, in hex, with everything from a secret's value onward masked.
std::string to_masked_hex(const catalog::Model& model, ByteView frame);

}  // namespace dell2mqtt::protocol
