// The monitors' two protocols: `monitor` and `ddc`.

#include <algorithm>
#include <array>
#include <functional>
#include <numeric>

#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::protocol {
namespace {

/// What the monitors' two protocols share: two start bytes, a length, the body, and a checksum.
class FramedCodec : public Codec {
 public:
  struct Layout {
    std::array<std::uint8_t, 2> request_start;
    std::array<std::uint8_t, 2> reply_start;
    std::uint8_t length_offset = 0;  ///< Added to each length.
  };

  explicit FramedCodec(const Layout& layout) : layout_(layout) {}

  Bytes encode_request(const Request& request) const final;
  std::optional<Parsed> parse_reply(const Request& request, ByteView received) const final;
  /// It passes over a request with a wrong checksum.
  std::optional<Request> take_request(Bytes& received) const final;
  Bytes encode_reply(std::uint8_t code, const Reply& reply) const final;

  bool has_framed_replies() const final { return true; }

 protected:
  static std::uint8_t xor_of(ByteView bytes);

  /// `bytes` is all of a reply but its checksum.
  virtual std::uint8_t reply_checksum(ByteView bytes) const = 0;
  virtual bool takes_checksum(ByteView bytes, std::uint8_t checksum) const = 0;
  /// The code and the data, in what follows a reply's result.
  virtual ByteView without_padding(ByteView body) const { return body; }

 private:
  /// Of the frame that starts here, by its length byte.
  std::size_t size_of(ByteView frame) const;
  Bytes with_length(Bytes head, ByteView data) const;

  Layout layout_;
};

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

Answer failure_in(std::uint8_t result, const Request& request) {
  // A read has no value that could be the bad parameter.
  return result == kBadParameter && request.access == Access::Read ? Answer::NotUnderstood : Answer::Refused;
}

std::uint8_t FramedCodec::xor_of(ByteView bytes) {
  return std::accumulate(bytes.begin(), bytes.end(), std::uint8_t{0}, std::bit_xor<>());
}

std::size_t FramedCodec::size_of(ByteView frame) const {
  return frame[2] < layout_.length_offset ? 0 : frame[2] - layout_.length_offset + kOverhead;
}

Bytes FramedCodec::with_length(Bytes head, ByteView data) const {
  append(head, data);
  head[2] = static_cast<std::uint8_t>(head.size() + 1 - kOverhead + layout_.length_offset);
  return head;
}

Bytes FramedCodec::encode_request(const Request& request) const {
  const auto& start = layout_.request_start;
  const auto access = request.access == Access::Read ? kRead : kWrite;
  auto frame = with_length({start[0], start[1], 0, access, request.code}, request.data);
  frame.push_back(xor_of(frame));
  return frame;
}

std::optional<Parsed> FramedCodec::parse_reply(const Request& request, ByteView received) const {
  std::optional<Parsed> damaged;
  for (auto rest = received; rest.size() >= kShortestReply; rest = rest.subspan(1)) {
    const auto size = size_of(rest);
    if (!std::ranges::equal(rest.first(2), layout_.reply_start) || size < kShortestReply ||
        size > rest.size()) {
      continue;
    }
    const auto frame = rest.first(size);
    if (!takes_checksum(frame.first(size - 1), frame.back())) {
      damaged = Parsed{};
      continue;
    }
    const auto body = without_padding(frame.subspan(5, size - 6));
    if (frame[3] != kReplyMark || body[0] != request.code) continue;
    if (frame[4] != kSuccess) return Parsed{{failure_in(frame[4], request)}, true, frame};
    // A read and a write share their code. Only the data tells their replies apart.
    const auto data = body.subspan(1);
    if (data.empty() == (request.access == Access::Write)) {
      return Parsed{{Answer::Done, {data.begin(), data.end()}}, true, frame};
    }
  }
  return damaged;
}

std::optional<Request> FramedCodec::take_request(Bytes& received) const {
  for (; received.size() >= kShortestRequest; received.erase(received.begin())) {
    const ByteView rest(received);
    const auto size = size_of(rest);
    const bool has_access = rest[3] == kRead || rest[3] == kWrite;
    if (!std::ranges::equal(rest.first(2), layout_.request_start) || !has_access || size < kShortestRequest)
      continue;
    if (rest.size() < size) break;
    if (xor_of(rest.first(size)) != 0) continue;

    const auto end = received.begin() + static_cast<std::ptrdiff_t>(size);
    Request request{
        rest[3] == kRead ? Access::Read : Access::Write, rest[4], {received.begin() + 5, end - 1}};
    received.erase(received.begin(), end);
    return request;
  }
  return std::nullopt;
}

Bytes FramedCodec::encode_reply(std::uint8_t code, const Reply& reply) const {
  auto result = kSuccess;
  if (reply.answer != Answer::Done) result = reply.answer == Answer::Refused ? kOtherFailure : kBadParameter;
  const auto& start = layout_.reply_start;
  auto frame = with_length({start[0], start[1], 0, kReplyMark, result, code}, reply.data);
  frame.push_back(reply_checksum(frame));
  return frame;
}

class MonitorCodec : public FramedCodec {
 public:
  explicit MonitorCodec(bool early_firmware)
      : FramedCodec({{0x37, 0x51}, {0x6F, 0x37}}), early_firmware_(early_firmware) {}

  bool has_checked_values() const override { return true; }

 private:
  /// Early firmware leaves the two start bytes out.
  std::uint8_t reply_checksum(ByteView bytes) const override {
    return xor_of(bytes.subspan(early_firmware_ ? 2 : 0));
  }
  bool takes_checksum(ByteView bytes, std::uint8_t checksum) const override {
    return checksum == xor_of(bytes) || checksum == reply_checksum(bytes);
  }

  bool early_firmware_;
};

/// The monitors' commands, in frames like those of DDC/CI.
class DdcCodec : public FramedCodec {
 public:
  DdcCodec() : FramedCodec({{0x6E, 0x51}, {0x6F, 0x6E}, 0x80}) {}

  bool has_checked_values() const override { return false; }

 private:
  static constexpr std::uint8_t kSeed = 0x50;

  /// As in each of Dell's examples, which leave the last byte out.
  std::uint8_t reply_checksum(ByteView bytes) const override {
    return kSeed ^ xor_of(bytes.first(bytes.size() - 1));
  }
  /// Dell's examples may be wrong, so the checksums that cover every byte are accepted too.
  bool takes_checksum(ByteView bytes, std::uint8_t checksum) const override {
    return checksum == reply_checksum(bytes) || checksum == (kSeed ^ xor_of(bytes)) ||
           checksum == xor_of(bytes);
  }
  /// One driver expects a zero before the code, and no command has that code.
  ByteView without_padding(ByteView body) const override {
    return body.size() > 1 && body[0] == 0 ? body.subspan(1) : body;
  }
};

}  // namespace

const Codec& monitor_codec(bool early_firmware) {
  static const MonitorCodec documented(false);
  static const MonitorCodec early(true);
  return early_firmware ? early : documented;
}

const Codec& ddc_codec() {
  static const DdcCodec codec;
  return codec;
}

}  // namespace dell2mqtt::protocol
