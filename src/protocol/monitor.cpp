#include "dell2mqtt/protocol/framed.hpp"

namespace dell2mqtt::protocol {
namespace {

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

}  // namespace

const Codec& monitor_codec(bool early_firmware) {
  static const MonitorCodec documented(false);
  static const MonitorCodec early(true);
  return early_firmware ? early : documented;
}

}  // namespace dell2mqtt::protocol
