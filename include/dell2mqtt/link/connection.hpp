#pragma once

#include <memory>

#include "dell2mqtt/link/link.hpp"

namespace dell2mqtt::link {

/// One attempt to use a port, from opening it until it fails. The listener hears of one failure at the most,
/// and of nothing once the connection is let go.
class Connection {
 public:
  virtual ~Connection() = default;
  virtual void send(ByteView bytes) = 0;
};

// These call the listener only after they have returned.
std::shared_ptr<Connection> connect_serial(loop::Loop& loop, const Address& address, unsigned baud,
                                           Listener& listener);
std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Listener& listener);

}  // namespace dell2mqtt::link
