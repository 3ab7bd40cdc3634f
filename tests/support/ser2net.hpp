#pragma once

#include "support/process.hpp"

namespace dell2mqtt::test {

/// A real serial server on a free loopback port, in front of a pty.
class Ser2net {
 public:
  struct Setup {
    std::string accepter{};  ///< What comes before "tcp", such as "telnet(rfc2217),".
    unsigned baud = 19200;
    int idle_seconds = 0;  ///< After which it closes a connection, unless this is 0.
  };

  Ser2net(const std::string& device, const Setup& setup);

  std::uint16_t port() const { return port_; }
  std::string url(const std::string& scheme) const {
    return scheme + "://127.0.0.1:" + std::to_string(port_);
  }

 private:
  TempDir folder_;
  std::uint16_t port_ = free_port();
  Process process_;
};

}  // namespace dell2mqtt::test
