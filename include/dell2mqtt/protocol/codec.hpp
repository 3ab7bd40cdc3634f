#pragma once

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::protocol {

/// One wire protocol, from both of its ends. docs/protocol.md has the layout of the frames.
class Codec {
 public:
  virtual ~Codec() = default;

  virtual Bytes encode_request(const Request& request) const = 0;
  /// Finds the reply to `request`, passing over noise and other replies.
  virtual std::optional<Parsed> parse_reply(const Request& request, ByteView received) const = 0;

  /// The display's side: takes the first whole request off `received`.
  virtual std::optional<Request> take_request(Bytes& received) const = 0;
  virtual Bytes encode_reply(std::uint8_t code, const Reply& reply) const = 0;

  /// Whether each reply has a header and a length, so that no other bytes pass for one.
  virtual bool has_framed_replies() const = 0;
  /// Whether a checksum covers all of a reading.
  virtual bool has_checked_values() const = 0;
};

const Codec& codec_for(catalog::Protocol protocol, bool early_firmware = false);
inline const Codec& codec_for(const catalog::Model& model) {
  return codec_for(model.protocol, model.early_firmware);
}

// These are in projector.cpp and monitor.cpp.

const Codec& projector_codec();
const Codec& mp_codec();
/// For early firmware it sends the short checksum, and takes either.
const Codec& monitor_codec(bool early_firmware);
const Codec& ddc_codec();

}  // namespace dell2mqtt::protocol
