#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "support/system.hpp"

namespace dell2mqtt::test {

struct Seen {
  std::string topic;
  std::string payload{};
  bool retained = false;
  std::string response_topic{};
  std::string correlation_data{};
  Time at{};
};

/// Another client of the broker, straight on Paho, which notes all that it is sent.
class Peer {
 public:
  /// Returns once it has what is retained under `filter`.
  explicit Peer(std::uint16_t port, const std::string& filter = "#", int qos = 0);
  ~Peer();
  Peer(const Peer&) = delete;
  Peer& operator=(const Peer&) = delete;

  void publish(const Seen& message, int qos = 0);
  /// Waits until the broker has dealt with all that was published from here.
  void sync();

  /// In the order of their arrival.
  std::vector<Seen> all() const;
  std::vector<std::string> payloads(const std::string& topic) const;
  std::size_t count(const std::string& topic) const;
  /// The newest payload, or "(nothing)".
  std::string last(const std::string& topic) const;
  /// Waits for the newest payload to be this one.
  [[nodiscard]] bool sees(const std::string& topic, const std::string& payload) const;
  /// Waits for the topic's message with this index, and throws if it doesn't come.
  Seen await(const std::string& topic, std::size_t index) const;
  void forget();

 private:
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// What a new subscriber gets.
std::map<std::string, std::string> retained(std::uint16_t port, const std::string& filter = "#");

}  // namespace dell2mqtt::test
