#include <algorithm>
#include <array>

#include "dell2mqtt/protocol/projector.hpp"

namespace dell2mqtt::protocol {
namespace {

/// The older projectors take the same requests, and leave out some or all of what leads a reading.
class MpCodec : public ProjectorCodec {
 public:
  std::optional<Parsed> parse_reply(const Request& request, ByteView received) const override {
    const std::array full_lead{kDone, request.code};
    auto parsed = ProjectorCodec::parse_reply(request, received);
    const bool is_like_the_later_ones = parsed || !std::ranges::search(received, full_lead).empty();
    if (is_like_the_later_ones || request.access == Access::Write) return parsed;
    return parse_short_reading(request, received);
  }

  /// A reading goes as it is, so the caller gives it any lead. One byte goes bare only if it is the one that
  /// may.
  Bytes encode_reply(std::uint8_t code, const Reply& reply) const override {
    const bool is_bare = reply.data.size() > 1 || reply.data == Bytes{kOn};
    return is_bare ? reply.data : ProjectorCodec::encode_reply(code, reply);
  }

 private:
  /// The status. Any other lone byte is an acknowledgement, a refusal or noise.
  static constexpr std::uint8_t kOn = 0x03;

  /// Only the silence after it shows where it ends, so it is never final.
  static std::optional<Parsed> parse_short_reading(const Request& request, ByteView received) {
    const auto size = request.most_reply;
    if (received.size() < size) return std::nullopt;
    const auto data = received.last(size);
    const auto lead = received.first(received.size() - size);
    const Reply reply{Answer::Done, {data.begin(), data.end()}};

    // The status's code is FF, which is also the commonest noise.
    if (size == 1 && data[0] != kOn) return std::nullopt;
    if (!lead.empty() && lead.back() == request.code) return Parsed{reply, false, received.last(size + 1)};
    if (size == 1) return Parsed{reply};
    const bool is_alone = lead.empty() || (lead.size() == 1 && lead[0] == kDone);
    return is_alone ? std::optional(Parsed{reply, false, received}) : std::nullopt;
  }
};

}  // namespace

const Codec& mp_codec() {
  static const MpCodec codec;
  return codec;
}

}  // namespace dell2mqtt::protocol
