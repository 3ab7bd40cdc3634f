#include "dell2mqtt/mqtt/traps/hidden_socket.hpp"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>

#include "dell2mqtt/base/folder.hpp"

namespace dell2mqtt::mqtt::traps {
namespace {

/// `get_name` is getpeername or getsockname. Zero for what is no connected socket.
template <class GetName>
std::uint16_t port_of(int descriptor, GetName get_name) {
  sockaddr_in6 address{};  // The port is at the same place for IPv4.
  socklen_t size = sizeof address;
  return get_name(descriptor, reinterpret_cast<sockaddr*>(&address), &size) == 0 ? ntohs(address.sin6_port)
                                                                                 : 0;
}

}  // namespace

HiddenSocket::HiddenSocket(std::uint16_t peer_port) : peer_port_(peer_port), others_(list()) {}

std::vector<HiddenSocket::Socket> HiddenSocket::list() const {
  std::vector<Socket> sockets;
  for (const auto& entry : entries_of("/proc/self/fd")) {
    const int descriptor = std::stoi(entry.filename());
    if (port_of(descriptor, getpeername) == peer_port_)
      sockets.push_back({descriptor, port_of(descriptor, getsockname)});
  }
  return sockets;
}

void HiddenSocket::find() {
  sockets_ = list();
  std::erase_if(sockets_, [this](const Socket& socket) { return std::ranges::count(others_, socket) > 0; });
}

void HiddenSocket::set_no_delay() const { switch_on(TCP_NODELAY); }
void HiddenSocket::acknowledge_now() const { switch_on(TCP_QUICKACK); }

void HiddenSocket::shut_down() const {
  for (const auto& socket : list()) {
    if (std::ranges::count(sockets_, socket) > 0) shutdown(socket.descriptor, SHUT_WR);
  }
}

void HiddenSocket::switch_on(int option) const {
  const int on = 1;
  for (const auto& socket : sockets_) setsockopt(socket.descriptor, IPPROTO_TCP, option, &on, sizeof on);
}

}  // namespace dell2mqtt::mqtt::traps
