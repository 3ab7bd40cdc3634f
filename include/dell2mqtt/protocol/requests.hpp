#pragma once

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::protocol {

// The requests that a model's settings call for, in any protocol.

Request read_request(const catalog::Setting& setting);
Request mask_request(std::uint8_t code);
Request write_request(const catalog::Opcode& opcode, ByteView value = {});
/// For a setting that is neither stepped nor part of a block.
Request write_request(const catalog::Setting& setting, const catalog::Value& value);

/// The first setting that a request reads or writes, or null. A stepped setting comes before its buttons.
const catalog::Setting* subject_of(const catalog::Model& model, const Request& request);

}  // namespace dell2mqtt::protocol
