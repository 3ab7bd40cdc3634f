#pragma once

#include <string>

#include "dell2mqtt/base/bytes.hpp"

namespace dell2mqtt::link {

/// What a serial server sends of its own, before the display's first reply: Telnet's negotiation, or in plain
/// text why it can't give us its port. No reply starts with Telnet's escape, and each has a byte that isn't
/// text.
class Greeting {
 public:
  /// Gives the bytes that are known to be the display's, and holds the others back.
  ByteView receive(ByteView bytes);

  bool is_telnet() const { return is_telnet_; }
  /// The text that is held back, made fit for a message.
  std::string notice() const;

 private:
  Bytes held_;
  bool is_over_ = false;
  bool is_telnet_ = false;
};

}  // namespace dell2mqtt::link
