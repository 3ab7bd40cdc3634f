#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace dell2mqtt {

using Bytes = std::vector<std::uint8_t>;
using ByteView = std::span<const std::uint8_t>;

/// "BE EF 10".
std::string to_hex(ByteView bytes);

/// Reads pairs of hex digits, with or without "0x", and with spaces, commas, colons or dashes between them.
std::optional<Bytes> parse_hex(std::string_view text);

std::uint32_t from_little_endian(ByteView bytes);
Bytes to_little_endian(std::uint32_t value, std::size_t size);

inline void append(Bytes& bytes, ByteView more) {
  for (const auto byte : more) bytes.push_back(byte);
}

}  // namespace dell2mqtt
