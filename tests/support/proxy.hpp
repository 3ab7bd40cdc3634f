#pragma once

#include <atomic>
#include <cstdint>
#include <thread>
#include <vector>

#include "support/system.hpp"

namespace dell2mqtt::test {

/// Passes loopback connections on to another loopback port, and misbehaves on request.
class Proxy {
 public:
  /// Where a client sends the bytes `from`, the server gets `to`.
  explicit Proxy(std::uint16_t target, std::string from = {}, std::string to = {});
  ~Proxy();
  Proxy(const Proxy&) = delete;
  Proxy& operator=(const Proxy&) = delete;

  std::uint16_t port() const { return port_; }

  /// Answers an MQTT 5 CONNECT as a broker of 3.1.1 must.
  std::atomic<bool> refuses_mqtt5 = false;
  /// Takes nothing from its clients meanwhile.
  std::atomic<bool> stalled = false;
  /// Leaves the connections made so far open, but dead. New ones work.
  void go_half_open() { dead_below_ = connections_.load(); }
  int connections() const { return connections_; }

 private:
  void relay(int client, int number);

  std::uint16_t target_;
  std::string from_;
  std::string to_;
  std::uint16_t port_ = free_port();
  int listener_;
  std::atomic<bool> stopping_ = false;
  std::atomic<int> connections_ = 0;
  std::atomic<int> dead_below_ = 0;
  std::thread acceptor_;
  std::vector<std::thread> relays_;
};

}  // namespace dell2mqtt::test
