#include "dell2mqtt/protocol/projector.hpp"

#include <algorithm>
#include <array>

#include <boost/crc.hpp>

namespace dell2mqtt::protocol {
namespace {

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

}  // namespace

const Codec& projector_codec() {
  static const ProjectorCodec codec;
  return codec;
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

}  // namespace dell2mqtt::protocol
