#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/link/address.hpp"
#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::link {

class OtherReader;

/// One attempt to use a port, from opening it until it fails.
class Connection {
 public:
  /// failed() is called at most once, and nothing is called after the connection is destroyed.
  class Listener {
   public:
    virtual ~Listener() = default;
    /// Gives an ESPHome device's ports, just before opened().
    virtual void ports_listed(const std::vector<std::string>& /*names*/) {}
    virtual void opened(const std::string& mismatch) = 0;
    virtual void received(ByteView bytes) = 0;
    /// Opening takes too long, and goes on. This is said again every few seconds.
    virtual void stalled(const std::string& reason) = 0;
    virtual void failed(const std::string& reason) = 0;
  };

  virtual ~Connection() = default;
  virtual void send(ByteView bytes) = 0;
  /// As Link::is_undelivered().
  virtual bool is_undelivered() { return false; }
};

/// The reason for a serial port that doesn't exist.
inline constexpr auto kNoSuchPort =
    R"(there is no such port; is the adapter plugged in? "dell2mqtt probe" lists the ports)";

// These call the listener only after they have returned. A serial one gives its port to `other_reader`,
// and the caller takes it away again.
std::shared_ptr<Connection> connect_serial(loop::Loop& loop, const Address& address, unsigned baud,
                                           OtherReader& other_reader, Connection::Listener& listener);
std::shared_ptr<Connection> connect_tcp(loop::Loop& loop, const Address& address, unsigned baud,
                                        Connection::Listener& listener);
/// With no `baud` it only lists the device's ports, and takes none.
std::shared_ptr<Connection> connect_esphome(loop::Loop& loop, const Address& address,
                                            std::optional<unsigned> baud, Connection::Listener& listener);

}  // namespace dell2mqtt::link
