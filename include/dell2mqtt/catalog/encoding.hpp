#pragma once

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::catalog {

/// Up to four bytes as a number, in the setting's byte order, and back.
std::uint32_t to_number(const Setting& setting, ByteView data);
Bytes to_bytes(const Setting& setting, std::uint32_t number, std::size_t size);

/// The value in the data of a reply. Unknown if that is outside the setting's table. Text is valid UTF-8.
Value decode(const Setting& setting, ByteView data);

/// The bytes of a value that the setting takes. In a block: its own byte alone.
Bytes encode(const Setting& setting, const Value& value);

/// How many bytes a value has at the most. For text: 0, unless that is fixed.
std::size_t encoded_size(const Setting& setting);

}  // namespace dell2mqtt::catalog
