#pragma once

#include <memory>
#include <string>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/link/address.hpp"
#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::link {

/// One attempt to use a port, from opening it until it fails.
class Connection {
 public:
  /// It hears of one failure at the most, and of nothing once the connection is let go.
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void opened(const std::string& mismatch) = 0;
    virtual void received(ByteView bytes) = 0;
    virtual void failed(const std::string& reason) = 0;
  };

  virtual ~Connection() = default;
  virtual void send(ByteView bytes) = 0;
};

/// The reason for a serial port that doesn't exist.
inline constexpr auto kNoSuchPort =
    R"(there is no such port; is the adapter plugged in? "dell2mqtt probe" lists the ports)";

// These call the listener only after they have returned.
std::shared_ptr<Connection> connect_serial(loop::Loop& loop, const Address& address, unsigned baud,
                                           Connection::Listener& listener);
std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Connection::Listener& listener);

}  // namespace dell2mqtt::link
