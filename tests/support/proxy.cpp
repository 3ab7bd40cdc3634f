#include "support/proxy.hpp"

#include <netinet/in.h>
#include <poll.h>
#include <unistd.h>

#include <array>

namespace dell2mqtt::test {
namespace {

int loopback_socket(int (*call)(int, const sockaddr*, socklen_t), std::uint16_t port) {
  const int made = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  const int small = 16384;  // So that a stall soon reaches the client.
  setsockopt(made, SOL_SOCKET, SO_RCVBUF, &small, sizeof small);
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  if (call(made, reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0) shutdown(made, SHUT_RDWR);
  return made;
}

}  // namespace

Proxy::Rewrite Proxy::replacing(std::string from, std::string to) {
  return [from = std::move(from), to = std::move(to)](std::string& bytes) {
    if (const auto at = bytes.find(from); at != std::string::npos) bytes.replace(at, from.size(), to);
  };
}

Proxy::Proxy(std::uint16_t target, Rewrite rewrite)
    : target_(target), rewrite_(std::move(rewrite)), listener_(loopback_socket(bind, port_)) {
  listen(listener_, 16);
  acceptor_ = std::thread([this] {
    for (int client = 0; (client = accept4(listener_, nullptr, nullptr, SOCK_CLOEXEC)) >= 0;) {
      relays_.emplace_back(&Proxy::relay, this, client, connections_++);
    }
  });
}

Proxy::~Proxy() {
  stopping_ = true;
  shutdown(listener_, SHUT_RDWR);
  acceptor_.join();
  for (auto& relay : relays_) relay.join();
  close(listener_);
}

void Proxy::relay(int client, int number) {
  const int server = loopback_socket(connect, target_);
  std::array<char, 4096> buffer{};
  for (bool is_first = true; !stopping_ && number >= cut_below_;) {
    const bool dead = number < dead_below_;
    std::array<pollfd, 2> ends{{{stalled || dead ? -1 : client, POLLIN, 0}, {dead ? -1 : server, POLLIN, 0}}};
    if (poll(ends.data(), ends.size(), 10) <= 0) continue;
    const bool from_client = ends[0].revents != 0;
    const auto size = read(from_client ? client : server, buffer.data(), buffer.size());
    if (size <= 0) break;
    std::string bytes(buffer.data(), static_cast<std::size_t>(size));
    if (rewrite_) rewrite_(bytes);
    if (is_first && refuses_mqtt5 && bytes.find("MQTT\x05") != std::string_view::npos) {
      send(client, "\x20\x02\x00\x01", 4, MSG_NOSIGNAL);
      break;
    }
    is_first = false;
    send(from_client ? server : client, bytes.data(), bytes.size(), MSG_NOSIGNAL);
  }
  close(server);
  close(client);
}

}  // namespace dell2mqtt::test
