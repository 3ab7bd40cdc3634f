#pragma once

#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::protocol {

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

}  // namespace dell2mqtt::protocol
