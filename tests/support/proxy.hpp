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
  /// `rewrite` may change each piece on its way, in either direction. It runs on other threads.
  using Rewrite = std::function<void(std::string& bytes)>;
  explicit Proxy(std::uint16_t target, Rewrite rewrite = {});
  static Rewrite replacing(std::string from, std::string to);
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
  /// Closes the connections made so far.
  void cut() { cut_below_ = connections_.load(); }
  int connections() const { return connections_; }

 private:
  void relay(int client, int number);

  std::uint16_t target_;
  Rewrite rewrite_;
  std::uint16_t port_ = free_port();
  int listener_;
  std::atomic<bool> stopping_ = false;
  std::atomic<int> connections_ = 0;
  std::atomic<int> dead_below_ = 0;
  std::atomic<int> cut_below_ = 0;
  std::thread acceptor_;
  std::vector<std::thread> relays_;
};

}  // namespace dell2mqtt::test
