#include "mqtt/paho/hidden_socket.hpp"

#include <arpa/inet.h>
#include <unistd.h>

#include <gmock/gmock.h>

#include "support/system.hpp"

namespace dell2mqtt::mqtt {
namespace {

/// A server on that address, and a connection to it.
class ServerAndClient {
 public:
  ServerAndClient(const char* host, std::uint16_t port) {
    const sockaddr_in address{AF_INET, htons(port), {inet_addr(host)}, {}};
    EXPECT_EQ(bind(server_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
    listen(server_, 1);
    EXPECT_EQ(::connect(client_, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  }
  ~ServerAndClient() {
    close(client_);
    close(server_);
  }
  ServerAndClient(const ServerAndClient&) = delete;
  ServerAndClient& operator=(const ServerAndClient&) = delete;

  bool can_send() const { return send(client_, "x", 1, MSG_NOSIGNAL) == 1; }

 private:
  int server_ = socket(AF_INET, SOCK_STREAM, 0);
  int client_ = socket(AF_INET, SOCK_STREAM, 0);
};

TEST(HiddenSocket, IsNotThatOfASerialServerWithTheBrokersPort) {
  const auto port = test::free_port();
  HiddenSocket hidden(port);
  const ServerAndClient broker("127.0.0.1", port);
  const ServerAndClient serial_server("127.0.0.2", port);
  hidden.find("localhost");
  hidden.shut_down();
  EXPECT_FALSE(broker.can_send());
  EXPECT_TRUE(serial_server.can_send());
}

}  // namespace
}  // namespace dell2mqtt::mqtt
