#include "dell2mqtt/mqtt/traps/hidden_socket.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <filesystem>

namespace dell2mqtt::mqtt::traps {

HiddenSocket::HiddenSocket(std::uint16_t peer_port) {
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    const int socket = std::stoi(entry.path().filename());
    sockaddr_in6 peer{};  // The port is at the same place for IPv4.
    socklen_t size = sizeof peer;
    if (getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) == 0 &&
        ntohs(peer.sin6_port) == peer_port) {
      sockets_.push_back(socket);
    }
  }
}

void HiddenSocket::set_no_delay() const { switch_on(TCP_NODELAY); }
void HiddenSocket::acknowledge_now() const { switch_on(TCP_QUICKACK); }

void HiddenSocket::switch_on(int option) const {
  const int on = 1;
  for (const int socket : sockets_) setsockopt(socket, IPPROTO_TCP, option, &on, sizeof on);
}

}  // namespace dell2mqtt::mqtt::traps
