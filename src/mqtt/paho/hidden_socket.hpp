#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace dell2mqtt::mqtt {

/// Paho doesn't show its socket. It is the one to the broker's address and port that wasn't there before it
/// connected.
class HiddenSocket {
 public:
  HiddenSocket() = default;
  /// Make it before Paho connects, and call find() after.
  explicit HiddenSocket(std::uint16_t peer_port);
  void find(const std::string& host);

  /// Without this a message can wait 40 ms on our side.
  void set_no_delay() const;
  /// And without this, on the side of a broker that hasn't set that itself, after each packet of its own that
  /// we don't answer.
  void acknowledge_now() const;
  /// Paho ends every connection with a DISCONNECT, which cancels the will. After this it can't.
  void shut_down() const;

 private:
  struct Socket {
    int descriptor;
    std::uint16_t own_port;  ///< Tells it from a later one with the same descriptor.

    bool operator==(const Socket&) const = default;
  };

  std::vector<Socket> list() const;
  void switch_on(int option) const;

  std::uint16_t peer_port_ = 0;
  std::vector<Socket> others_;
  std::vector<Socket> sockets_;
};

}  // namespace dell2mqtt::mqtt
