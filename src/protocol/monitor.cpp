#include "dell2mqtt/protocol/monitor.hpp"

#include <functional>
#include <numeric>

namespace dell2mqtt::protocol::monitor {
namespace {

constexpr std::uint8_t kHost = 0x37;
constexpr std::uint8_t kRequestMark = 0x51;
constexpr std::uint8_t kDisplay = 0x6F;
constexpr std::uint8_t kReplyMark = 0x02;
constexpr std::uint8_t kRead = 0xEB;
constexpr std::uint8_t kWrite = 0xEA;
constexpr std::uint8_t kSuccess = 0x00;
constexpr std::uint8_t kBadParameter = 0x02;
constexpr std::uint8_t kOtherFailure = 0xFF;
/// The two start bytes, the length and the checksum: all that the length doesn't count.
constexpr std::size_t kOverhead = 4;
constexpr std::size_t kShortestRequest = 6;
constexpr std::size_t kShortestReply = 7;

std::uint8_t checksum(ByteView bytes, Checksum rule = Checksum::Full) {
  const auto covered = bytes.subspan(rule == Checksum::Early ? 2 : 0);
  return std::accumulate(covered.begin(), covered.end(), std::uint8_t{0}, std::bit_xor<>());
}

bool is_intact(ByteView frame, Checksum rule = Checksum::Full) {
  return checksum(frame.first(frame.size() - 1), rule) == frame.back();
}

Bytes seal(Bytes frame, ByteView data, Checksum rule) {
  append(frame, data);
  frame[2] = static_cast<std::uint8_t>(frame.size() + 1 - kOverhead);
  frame.push_back(checksum(frame, rule));
  return frame;
}

}  // namespace

Bytes encode_request(const Request& request) {
  const auto access = request.access == Access::Read ? kRead : kWrite;
  return seal({kHost, kRequestMark, 0, access, request.code}, request.data, Checksum::Full);
}

std::optional<Parsed> parse_reply(const Request& request, ByteView received, Checksum also) {
  std::optional<Parsed> damaged;
  for (auto rest = received; rest.size() >= kShortestReply; rest = rest.subspan(1)) {
    const auto size = rest[2] + kOverhead;
    if (rest[0] != kDisplay || rest[1] != kHost || size < kShortestReply || size > rest.size()) continue;
    const auto frame = rest.first(size);
    if (!is_intact(frame) && !is_intact(frame, also)) {
      damaged = Parsed{};
      continue;
    }
    if (frame[3] != kReplyMark || frame[5] != request.code) continue;
    // A read has no value that could be the bad parameter.
    if (frame[4] == kBadParameter && request.access == Access::Read) {
      return Parsed{{Answer::NotUnderstood}, true, frame};
    }
    if (frame[4] != kSuccess) return Parsed{{Answer::Refused}, true, frame};
    // A read and a write share their code. Only the data tells their replies apart.
    const auto data = frame.subspan(6, size - kShortestReply);
    if (data.empty() == (request.access == Access::Write)) {
      return Parsed{{Answer::Done, {data.begin(), data.end()}}, true, frame};
    }
  }
  return damaged;
}

std::optional<Request> take_request(Bytes& received) {
  for (; received.size() >= kShortestRequest; received.erase(received.begin())) {
    const auto size = received[2] + kOverhead;
    const bool has_access = received[3] == kRead || received[3] == kWrite;
    if (received[0] != kHost || received[1] != kRequestMark || !has_access || size < kShortestRequest) {
      continue;
    }
    if (received.size() < size) break;
    if (!is_intact(ByteView(received).first(size))) continue;

    const auto end = received.begin() + static_cast<std::ptrdiff_t>(size);
    Request request{
        received[3] == kRead ? Access::Read : Access::Write, received[4], {received.begin() + 5, end - 1}};
    received.erase(received.begin(), end);
    return request;
  }
  return std::nullopt;
}

Bytes encode_reply(std::uint8_t code, const Reply& reply, Checksum rule) {
  auto result = kSuccess;
  if (reply.answer != Answer::Done) result = reply.answer == Answer::Refused ? kOtherFailure : kBadParameter;
  return seal({kDisplay, kHost, 0, kReplyMark, result, code}, reply.data, rule);
}

}  // namespace dell2mqtt::protocol::monitor
