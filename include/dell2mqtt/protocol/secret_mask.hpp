#pragma once

#include <string>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::protocol {

/// Bytes bound for a display, in hex, with everything from a secret's value onward masked.
std::string to_masked_hex(const catalog::Model& model, ByteView frame);

/// Shows a line's traffic in hex, without a secret or its echo. That may come late, and a byte at a time.
class SecretMask {
 public:
  std::string sent(const catalog::Model& model, ByteView frame);
  /// Call it for a frame that wasn't passed to sent(), and so may have held a secret.
  void sent_unseen() { masked_exchanges_ = kExchangesWithEcho; }
  std::string received(ByteView bytes) const;

 private:
  static constexpr int kExchangesWithEcho = 2;

  int masked_exchanges_ = 0;
};

}  // namespace dell2mqtt::protocol
