#pragma once

#include <functional>
#include <future>
#include <memory>
#include <thread>

#include <mqtt/async_client.h>

#include "dell2mqtt/mqtt/client.hpp"
#include "mqtt/paho/hidden_socket.hpp"

namespace dell2mqtt::mqtt {

struct Connection {
  ::mqtt::async_client* client = nullptr;
  StatedLimits limits{};
  HiddenSocket socket{};
};

struct Failure {
  enum class Kind {
    NoConnection,  ///< An attempt failed.
    Disconnected,  ///< The broker ended the connection and said why, or we did.
    Dropped,       ///< It ended a new connection without a word, and is still there.
    Lost,          ///< Any other end.
  };

  std::string reason;
  Kind kind = Kind::NoConnection;
};

/// Keeps a Paho client connected, from a thread of its own: connecting, finding out why that failed and
/// destroying a client all block. Each connection has a new client, so nothing of an old one is sent again.
class Connector {
 public:
  /// Called on the loop, through the mailbox.
  struct Events {
    /// A connection to use, until it is lost or the connector is destroyed.
    std::function<void(const Connection&)> connected;
    std::function<void()> lost;
    /// After each attempt that fails, and after each loss once its cause has been looked for.
    std::function<void(const Failure&)> failed;
    std::function<void(const Message&)> received;
  };

  Connector(const loop::Mailbox& mailbox, Options options, std::optional<Message> will, Events events);
  /// Disconnects cleanly. It waits a moment for the thread, and leaves it behind if it is stuck in a name
  /// look-up.
  ~Connector();
  Connector(const Connector&) = delete;
  Connector& operator=(const Connector&) = delete;

  /// Ends the connection that is in use, so that its will is sent, and makes another. `reason` is that of the
  /// failure.
  void reconnect(std::string reason);
  /// The last connection will end in that way too, and not cleanly.
  void leave_will();

 private:
  class Worker;
  std::shared_ptr<Worker> worker_;
  std::future<void> ended_;
  std::thread thread_;
};

}  // namespace dell2mqtt::mqtt
