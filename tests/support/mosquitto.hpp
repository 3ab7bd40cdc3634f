#pragma once

#include <optional>

#include "support/process.hpp"

namespace dell2mqtt::test {

/// A real broker on a free loopback port. It keeps nothing over a restart.
class Mosquitto {
 public:
  /// `settings` are lines for its listener.
  explicit Mosquitto(const std::string& settings = "allow_anonymous true\n");

  void start();
  void kill() { process_.reset(); }

  std::uint16_t port() const { return port_; }
  std::string url(const std::string& scheme = "mqtt") const {
    return scheme + "://127.0.0.1:" + std::to_string(port_);
  }
  Process& process() { return *process_; }

 private:
  TempDir folder_;
  std::uint16_t port_ = free_port();
  std::string file_;
  std::optional<Process> process_;
};

}  // namespace dell2mqtt::test
