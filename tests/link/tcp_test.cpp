#include <dlfcn.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <unistd.h>

#include <atomic>
#include <thread>

#include <gmock/gmock.h>

#include "dell2mqtt/link/link.hpp"
#include "support/mosquitto.hpp"

namespace dell2mqtt::link {
namespace {

std::atomic<bool> slow_name_is_stuck = true;
std::atomic<bool> slow_name_was_asked = false;

struct Recorder : Listener {
  explicit Recorder(loop::Loop& loop) : loop(loop) {}
  void link_opened(const std::string& /*mismatch*/) override { note("opened"); }
  void link_interrupted() override { note("interrupted"); }
  void link_resumed() override { note("resumed"); }
  void link_received(ByteView /*bytes*/) override {}
  void link_failed(const std::string& reason) override { note(reason); }
  void note(const std::string& event) {
    if (first.empty()) first = event;
    loop.stop();
  }
  const std::string& await() {
    while (first.empty()) loop.run();
    return first;
  }

  loop::Loop& loop;
  std::string first;
};

class TcpLink : public testing::Test {
 protected:
  loop::Loop loop;
  test::Mosquitto far_end;  // Any server would do.
  Recorder recorder{loop};
};

TEST_F(TcpLink, ASlowNameDelaysNoOtherDisplay) {
  Recorder slow(loop);
  const auto stuck = open(loop, {Address::Scheme::Tcp, "slow.invalid", far_end.port()}, 9600, slow);
  const auto link = open(loop, {Address::Scheme::Tcp, "localhost", far_end.port()}, 9600, recorder);
  EXPECT_EQ(recorder.await(), "opened");
  EXPECT_TRUE(test::eventually([] { return slow_name_was_asked.load(); }));
  EXPECT_EQ(slow.first, "");
  slow_name_is_stuck = false;
  EXPECT_THAT(slow.await(), testing::HasSubstr("can't be looked up"));
}

TEST_F(TcpLink, SetsNoDelayAndKeepAlive) {
  const auto link = open(loop, {Address::Scheme::Tcp, "127.0.0.1", far_end.port()}, 9600, recorder);
  ASSERT_EQ(recorder.await(), "opened");
  std::vector<std::pair<int, int>> options;
  for (int socket = 0; socket < 256; ++socket) {
    sockaddr_in peer{};
    socklen_t size = sizeof peer;
    if (getpeername(socket, reinterpret_cast<sockaddr*>(&peer), &size) != 0 ||
        ntohs(peer.sin_port) != far_end.port())
      continue;
    auto& [no_delay, keep_alive] = options.emplace_back();
    size = sizeof(int);
    getsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &no_delay, &size);
    getsockopt(socket, SOL_SOCKET, SO_KEEPALIVE, &keep_alive, &size);
  }
  EXPECT_THAT(options, testing::ElementsAre(std::pair(1, 1)));
}

TEST_F(TcpLink, TellsANetworkThatDropsPacketsFromAFarEndThatSaysNothing) {
  const int server = socket(AF_INET, SOCK_STREAM, 0);
  const auto port = test::free_port();
  const sockaddr_in address{AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}};
  ASSERT_EQ(bind(server, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  ASSERT_EQ(listen(server, 1), 0);
  const auto link = open(loop, {Address::Scheme::Tcp, "127.0.0.1", port}, 9600, recorder);
  ASSERT_EQ(recorder.await(), "opened");
  const int accepted = accept(server, nullptr, nullptr);
  link->send(Bytes{1});
  char byte = 0;
  ASSERT_EQ(read(accepted, &byte, 1), 1);
  EXPECT_TRUE(test::eventually([&] { return !link->is_undelivered(); }));

  // The server now drops every packet, since ours start with a lower TTL. A socket filter would need root.
  const int least_ttl = 255;
  ASSERT_EQ(setsockopt(accepted, IPPROTO_IP, IP_MINTTL, &least_ttl, sizeof least_ttl), 0);
  link->send(Bytes{2});
  EXPECT_TRUE(test::eventually([&] { return link->is_undelivered(); }));
  close(accepted);
  close(server);
}

TEST_F(TcpLink, SaysWhenNothingListens) {
  const auto link = open(loop, {Address::Scheme::Tcp, "127.0.0.1", test::free_port()}, 9600, recorder);
  EXPECT_THAT(recorder.await(), testing::HasSubstr("Connection refused"));
}

}  // namespace

// Stands in for the C library's, so that one name is slow without any name server being asked.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the library's names are reserved ones.
extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** found) {
  if (std::string_view(name) != "slow.invalid") {
    return reinterpret_cast<decltype(&::getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"))(name, service, hints,
                                                                                       found);
  }
  slow_name_was_asked = true;
  while (slow_name_is_stuck) std::this_thread::sleep_for(1ms);
  return EAI_NONAME;
}

}  // namespace dell2mqtt::link
