// The projectors' two protocols: `projector`, and `mp` for the older models.

#include <algorithm>
#include <array>

#include <boost/crc.hpp>

#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::protocol {
namespace {

class ProjectorCodec : public Codec {
 public:
  Bytes encode_request(const Request& request) const final;
  std::optional<Parsed> parse_reply(const Request& request, ByteView received) const override;
  /// The request comes with the CRC that it carries, right or wrong. It doesn't say whether it reads or
  /// writes.
  std::optional<Request> take_request(Bytes& received) const final;
  Bytes encode_reply(std::uint8_t code, const Reply& reply) const override;

  bool has_framed_replies() const final { return false; }
  bool has_checked_values() const final { return false; }

 protected:
  static constexpr std::uint8_t kDone = 0x00;
  static constexpr std::uint8_t kRefused = 0x01;
  static constexpr std::uint8_t kNotUnderstood = 0x02;

 private:
  static std::optional<Parsed> parse_refusal(ByteView received);
  static std::optional<Parsed> parse_reading(const Request& request, ByteView received);
};

constexpr std::array<std::uint8_t, 3> kStart{0xBE, 0xEF, 0x10};
constexpr std::size_t kHeaderSize = 12;
constexpr std::size_t kLongestValue = 64;

using Crc16Modbus = boost::crc_optimal<16, 0x8005, 0xFFFF, 0, true, true>;

std::array<std::uint8_t, kHeaderSize> header(std::uint8_t code, std::size_t value_size, std::uint16_t crc) {
  const auto byte = [](std::size_t value) { return static_cast<std::uint8_t>(value); };
  return {kStart[0], kStart[1], kStart[2], byte(5 + value_size), 0, byte(crc >> 8U),
          byte(crc), 0x11,      0x11,      byte(1 + value_size), 0, code};
}

/// The CRC by the rule, in wire order. It covers the code and the sizes, but not the value.
std::uint16_t crc(std::uint8_t code, std::size_t value_size) {
  const auto bytes = header(code, value_size, 0);
  Crc16Modbus sum;
  sum.process_bytes(bytes.data(), bytes.size());
  return sum.checksum();
}

Bytes ProjectorCodec::encode_request(const Request& request) const {
  const auto size = request.data.size();
  const auto head = header(request.code, size, request.crc ? *request.crc : crc(request.code, size));
  Bytes frame(head.begin(), head.end());
  append(frame, request.data);
  return frame;
}

std::optional<Parsed> ProjectorCodec::parse_reply(const Request& request, ByteView received) const {
  if (received.empty()) return std::nullopt;
  if (request.access == Access::Read) return parse_reading(request, received);
  return std::ranges::count(received, kDone) > 0 ? Parsed{{Answer::Done}} : parse_refusal(received.last(1));
}

std::optional<Parsed> ProjectorCodec::parse_refusal(ByteView received) {
  const auto is_refusal = [](std::uint8_t byte) { return byte == kRefused || byte == kNotUnderstood; };
  if (!std::ranges::all_of(received, is_refusal)) return std::nullopt;
  return Parsed{{received.back() == kRefused ? Answer::Refused : Answer::NotUnderstood}};
}

std::optional<Parsed> ProjectorCodec::parse_reading(const Request& request, ByteView received) {
  const std::array start{kDone, request.code};
  const auto found = std::ranges::search(received, start);
  if (found.empty()) return parse_refusal(received);
  const ByteView rest(found.end(), received.end());
  if (rest.size() < request.least_reply) return std::nullopt;
  const auto data = rest.first(std::min(rest.size(), request.most_reply));
  return Parsed{{Answer::Done, {data.begin(), data.end()}},
                data.size() == request.most_reply,
                {found.begin(), data.end()}};
}

std::optional<Request> ProjectorCodec::take_request(Bytes& received) const {
  for (; received.size() >= kHeaderSize; received.erase(received.begin())) {
    const std::size_t value_size = static_cast<std::uint8_t>(received[3] - 5);
    const auto sum = static_cast<std::uint16_t>(received[5] << 8U | received[6]);
    const auto head = header(received[11], value_size, sum);
    if (value_size > kLongestValue || !std::equal(head.begin(), head.end(), received.begin())) continue;
    if (received.size() < kHeaderSize + value_size) break;

    const auto end = received.begin() + static_cast<std::ptrdiff_t>(kHeaderSize + value_size);
    Request request{.code = received[11], .data = {received.begin() + kHeaderSize, end}, .crc = sum};
    received.erase(received.begin(), end);
    return request;
  }
  return std::nullopt;
}

Bytes ProjectorCodec::encode_reply(std::uint8_t code, const Reply& reply) const {
  if (reply.answer != Answer::Done) return {reply.answer == Answer::Refused ? kRefused : kNotUnderstood};
  if (reply.data.empty()) return {kDone};
  Bytes frame{kDone, code};
  append(frame, reply.data);
  return frame;
}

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

  /// A reading is sent with no header, so the caller adds any leading bytes. A single byte is sent like that
  /// only if it is kOn.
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

const Codec& projector_codec() {
  static const ProjectorCodec codec;
  return codec;
}

const Codec& mp_codec() {
  static const MpCodec codec;
  return codec;
}

}  // namespace dell2mqtt::protocol
