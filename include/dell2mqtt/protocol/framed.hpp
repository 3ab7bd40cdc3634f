#pragma once

#include <array>

#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::protocol {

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

}  // namespace dell2mqtt::protocol
