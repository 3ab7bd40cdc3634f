#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::protocol {

const Codec& codec_for(catalog::Protocol protocol, bool early_firmware) {
  switch (protocol) {
    case catalog::Protocol::Mp: return mp_codec();
    case catalog::Protocol::Monitor: return monitor_codec(early_firmware);
    case catalog::Protocol::Ddc: return ddc_codec();
    case catalog::Protocol::Projector: break;
  }
  return projector_codec();
}

}  // namespace dell2mqtt::protocol
