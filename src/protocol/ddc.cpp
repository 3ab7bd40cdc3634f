#include "dell2mqtt/protocol/framed.hpp"

namespace dell2mqtt::protocol {
namespace {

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
  /// That may be a slip of the document.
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

const Codec& ddc_codec() {
  static const DdcCodec codec;
  return codec;
}

}  // namespace dell2mqtt::protocol
