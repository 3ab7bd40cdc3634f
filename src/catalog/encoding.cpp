#include "dell2mqtt/catalog/encoding.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::catalog {
namespace {

Value decode_text(ByteView data) {
  const std::string text(data.begin(), std::ranges::find(data, 0));
  auto fit = printable(trim(text), 200);
  return fit.empty() ? Value() : Value(std::move(fit));
}

bool is_big_endian(const Setting& setting) {
  return setting.encoding == Encoding::U16BigEndian || setting.encoding == Encoding::U32BigEndian;
}

}  // namespace

std::uint32_t to_number(const Setting& setting, ByteView data) {
  return is_big_endian(setting) ? from_little_endian(Bytes(data.rbegin(), data.rend()))
                                : from_little_endian(data);
}

Bytes to_bytes(const Setting& setting, std::uint32_t number, std::size_t size) {
  auto bytes = to_little_endian(number, size);
  if (is_big_endian(setting)) std::ranges::reverse(bytes);
  return bytes;
}

Value decode(const Setting& setting, ByteView data) {
  if (setting.encoding == Encoding::Text) return decode_text(data);
  if (setting.block && data.size() <= setting.block->offset) return {};
  if (setting.block) data = data.subspan(setting.block->offset, 1);
  if (data.empty() || data.size() > 4) return {};

  const auto raw = to_number(setting, data);
  for (const auto& option : setting.options) {
    if (std::ranges::count(option.values, raw) > 0) return option.label;
  }
  if (!setting.options.empty()) return {};

  std::int64_t number = raw;
  if (setting.encoding == Encoding::S8 && raw >= 0x80 && raw <= 0xFF) number -= 0x100;
  if (setting.range && (number < setting.range->min || number > setting.range->max)) return {};
  return number;
}

Bytes encode(const Setting& setting, const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) {
    return to_bytes(setting, static_cast<std::uint32_t>(*number), encoded_size(setting));
  }
  const auto& text = std::get<std::string>(value);
  const auto* option = setting.option(text);
  return option ? to_bytes(setting, option->values.at(0), encoded_size(setting))
                : Bytes(text.begin(), text.end());
}

std::size_t encoded_size(const Setting& setting) {
  if (setting.kind == Kind::Secret) return setting.length;
  switch (setting.encoding) {
    case Encoding::Text: return setting.length;
    case Encoding::U32:
    case Encoding::U32BigEndian: return 4;
    case Encoding::U16BigEndian:
    case Encoding::U16:
    case Encoding::U8OrU16: return 2;
    default: return 1;
  }
}

}  // namespace dell2mqtt::catalog
