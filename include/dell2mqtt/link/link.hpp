#pragma once

#include <functional>
#include <memory>
#include <string>

#include "dell2mqtt/base/bytes.hpp"
#include "dell2mqtt/link/address.hpp"
#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::link {

inline constexpr auto kPortBusy = "the port is busy: another program has it open, perhaps another dell2mqtt";

/// Called on the loop, and never from inside a call to the link.
class Listener {
 public:
  virtual ~Listener() = default;
  /// `mismatch` says how the line's settings differ from those asked for. It is empty if they don't.
  virtual void link_opened(const std::string& mismatch) = 0;
  /// A network connection was lost, as when a server closes an idle one. Next comes link_resumed() or
  /// link_failed().
  virtual void link_interrupted() = 0;
  virtual void link_resumed() = 0;
  virtual void link_received(ByteView bytes) = 0;
  /// The port failed, or an attempt to open it did. `reason` says what happened and what to try.
  virtual void link_failed(const std::string& reason) = 0;
  /// What look_for_other_reader() finds has changed. `cause` is a whole message for the user, and is empty
  /// once the other program has gone. It lasts while the port is closed and opened again.
  virtual void link_shared(const std::string& /*cause*/) {}
};

/// Bytes to and from one display. It opens its port by name, again after each failure, with a back-off of
/// up to 5 s, for as long as it lives.
class Link {
 public:
  virtual ~Link() = default;
  /// Does nothing while the port is closed: bytes are never kept for later.
  virtual void send(ByteView bytes) = 0;
  /// Closes a port that is open but leads nowhere, and opens it again after the back-off.
  virtual void reopen() = 0;
  /// Ends the back-off as soon as the far end can have noticed that we left.
  virtual void open_soon() = 0;
  /// Replaces an open network connection as if it had been interrupted. False for any other port.
  virtual bool reconnect() = 0;
  /// The display has answered, so the next failure is a new one.
  virtual void reset_back_off() = 0;
  /// Whether bytes are waiting that the far end of a network connection hasn't acknowledged.
  virtual bool is_undelivered() = 0;
  /// A reply was lost or garbled: does another program take the port's bytes? It is cheap however often it is
  /// called, and does nothing for a network port. The answer, if it is news, comes in link_shared().
  virtual void look_for_other_reader() = 0;
};

std::unique_ptr<Link> open(loop::Loop& loop, const Address& address, unsigned baud, Listener& listener);
using Open = std::function<decltype(open)>;

}  // namespace dell2mqtt::link
