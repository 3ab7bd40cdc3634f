#include "mqtt/paho/hidden_socket.hpp"

#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <cstring>

#include "dell2mqtt/base/files.hpp"

namespace dell2mqtt::mqtt {
namespace {

/// `get_name` is getpeername or getsockname. Zero for what is no connected socket.
template <class GetName>
std::uint16_t port_of(int descriptor, GetName get_name) {
  sockaddr_in6 address{};  // The port is at the same place for IPv4.
  socklen_t size = sizeof address;
  return get_name(descriptor, reinterpret_cast<sockaddr*>(&address), &size) == 0 ? ntohs(address.sin6_port)
                                                                                 : 0;
}

bool is_connected_to(int descriptor, const addrinfo* addresses) {
  sockaddr_storage peer{};
  socklen_t size = sizeof peer;
  getpeername(descriptor, reinterpret_cast<sockaddr*>(&peer), &size);
  for (const auto* each = addresses; each; each = each->ai_next) {
    if (each->ai_addrlen == size && std::memcmp(each->ai_addr, &peer, size) == 0) return true;
  }
  return false;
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

void HiddenSocket::find(const std::string& host) {
  sockets_ = list();
  std::erase_if(sockets_, [this](const Socket& socket) { return std::ranges::count(others_, socket) > 0; });
  // A serial server with the same port has been connected to meanwhile.
  addrinfo* addresses = nullptr;
  if (sockets_.size() < 2 ||
      getaddrinfo(host.c_str(), std::to_string(peer_port_).c_str(), nullptr, &addresses) != 0)
    return;
  std::erase_if(sockets_,
                [&](const Socket& socket) { return !is_connected_to(socket.descriptor, addresses); });
  freeaddrinfo(addresses);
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

}  // namespace dell2mqtt::mqtt
