#include "dell2mqtt/base/bytes.hpp"

#include <charconv>

#include <fmt/format.h>

namespace dell2mqtt {

std::string to_hex(ByteView bytes) { return fmt::format("{:02X}", fmt::join(bytes, " ")); }

std::optional<Bytes> parse_hex(std::string_view text) {
  Bytes bytes;
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t\r\n,:-"), text.size()));
    if (text.empty()) return bytes;
    if (text.starts_with("0x") || text.starts_with("0X")) text.remove_prefix(2);
    std::uint8_t byte = 0;
    if (text.size() < 2 ||
        std::from_chars(text.begin(), text.begin() + 2, byte, 16).ptr != text.begin() + 2) {
      return std::nullopt;
    }
    bytes.push_back(byte);
    text.remove_prefix(2);
  }
}

std::uint32_t from_little_endian(ByteView bytes) {
  std::uint32_t value = 0;
  for (auto i = bytes.size(); i-- > 0;) value = value << 8U | bytes[i];
  return value;
}

Bytes to_little_endian(std::uint32_t value, std::size_t size) {
  Bytes bytes(size);
  for (auto& byte : bytes) {
    byte = static_cast<std::uint8_t>(value);
    value >>= 8U;
  }
  return bytes;
}

}  // namespace dell2mqtt
