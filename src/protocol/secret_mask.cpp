#include "dell2mqtt/protocol/secret_mask.hpp"

#include <algorithm>

#include "dell2mqtt/protocol/codec.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::protocol {

std::string to_masked_hex(const catalog::Model& model, ByteView frame) {
  // The bytes just before the value: they are the same whatever the checksum, in a raw frame too.
  constexpr std::size_t kMarkSize = 3;
  auto shown = frame.size();
  for (const auto& setting : model.settings) {
    if (setting.kind != catalog::Kind::Secret) continue;
    const auto filled_with = [&](std::uint8_t byte) {
      return codec_for(model).encode_request(write_request(*setting.write, Bytes(setting.length, byte)));
    };
    const auto sample = filled_with(0);
    const auto other = filled_with(1);
    const auto value = std::ranges::mismatch(sample, other).in1;
    const auto found = std::ranges::search(frame, ByteView(value - kMarkSize, value));
    shown = std::min(shown, static_cast<std::size_t>(found.end() - frame.begin()));
  }
  auto hex = to_hex(frame.first(shown));
  for (auto i = shown; i < frame.size(); ++i) hex += " **";
  return hex;
}

std::string SecretMask::sent(const catalog::Model& model, ByteView frame) {
  auto hex = to_masked_hex(model, frame);
  masked_exchanges_ = hex.ends_with('*') ? kExchangesWithEcho : std::max(masked_exchanges_ - 1, 0);
  return hex;
}

std::string SecretMask::received(ByteView bytes) const {
  const bool is_bare_answer = bytes.empty() || (bytes.size() == 1 && bytes[0] < ' ');
  return masked_exchanges_ > 0 && !is_bare_answer ? "**" : to_hex(bytes);
}

}  // namespace dell2mqtt::protocol
