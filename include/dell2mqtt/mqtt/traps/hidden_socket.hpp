#pragma once

#include <cstdint>
#include <vector>

namespace dell2mqtt::mqtt::traps {

/// Paho doesn't show its socket. It is among those whose peer has the broker's port, and what is done to it
/// here harms none of them.
class HiddenSocket {
 public:
  HiddenSocket() = default;
  explicit HiddenSocket(std::uint16_t peer_port);

  /// Without this a message can wait 40 ms on our side.
  void set_no_delay() const;
  /// And without this, on the side of a broker that hasn't set that itself, after each packet of its own that
  /// we don't answer.
  void acknowledge_now() const;

 private:
  void switch_on(int option) const;

  std::vector<int> sockets_;
};

}  // namespace dell2mqtt::mqtt::traps
