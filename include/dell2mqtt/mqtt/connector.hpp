#pragma once

#include <functional>
#include <future>
#include <memory>
#include <thread>

#include <mqtt/async_client.h>

#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::mqtt {

/// Keeps a Paho client connected, from a thread of its own: connecting, finding out why that failed and
/// destroying a client all block. Each connection has a new client, so nothing of an old one is sent again.
class Connector {
 public:
  /// Called on the loop, through the mailbox.
  struct Events {
    /// A connected client to use, until this is called with null or the connector is destroyed.
    std::function<void(::mqtt::async_client*, bool is_v5)> lend;
    std::function<void(const std::string& reason)> failed;
    std::function<void(const Message&)> received;
  };

  Connector(const loop::Mailbox& mailbox, Options options, std::string client_id, std::optional<Message> will,
            Events events);
  /// Disconnects cleanly. It waits a moment for the thread, and leaves it behind if it is stuck in a name
  /// look-up.
  ~Connector();
  Connector(const Connector&) = delete;
  Connector& operator=(const Connector&) = delete;

 private:
  class Worker;
  std::shared_ptr<Worker> worker_;
  std::future<void> ended_;
  std::thread thread_;
};

}  // namespace dell2mqtt::mqtt
