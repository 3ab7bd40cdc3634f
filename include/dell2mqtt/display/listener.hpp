#pragma once

#include <optional>
#include <string>

#include "dell2mqtt/display/command.hpp"

namespace dell2mqtt::catalog {
class Catalog;
}

namespace dell2mqtt::display {

/// The kind of link to the display.
enum class LinkKind {
  Port,
  Server,     ///< A serial server whose baud rate we set.
  RawServer,  ///< A serial server whose baud rate its owner sets.
  Network,    ///< The display's own network port.
};

struct Options {
  unsigned baud = 9600;
  Duration timeout = 1s;
  /// The pause after each reply. If it isn't set, it is learned.
  std::optional<Duration> gap{};
  Duration fast_poll = 2s;
  Duration slow_poll = 30s;
  /// Polls fall this long after a whole number of their intervals, so that many displays take turns.
  Duration poll_offset{};
  /// If false, only the status is polled.
  bool polls = true;
  /// Switch off with the standby button's command, since "off" may take a monitor's network port down.
  bool off_means_standby = false;
  /// Silence on an open port means standby.
  bool silent_standby = false;
  /// The only unit that may be driven. Empty for any.
  std::string serial_number{};
  /// To name the right model, if the display says that it is another.
  catalog::Catalog* catalog = nullptr;
  LinkKind link_kind = LinkKind::Port;
};

/// What a Display asks of the world around it. None of these may call back into the Display's inputs.
class Listener {
 public:
  virtual ~Listener() = default;

  virtual void send(ByteView frame) = 0;
  /// Nothing answers: close the port, and open it again.
  virtual void reopen_port() = 0;
  /// A command is waiting: cut short the wait after reopen_port().
  virtual void open_port_soon() = 0;
  /// Replace a network connection, and call port_resumed() or port_failed(). False for any other port.
  virtual bool reconnect() = 0;
  /// Check whether another program took the reply, and call port_shared() if so.
  virtual void reply_lost() {}
  /// Whether a network link still holds sent bytes that its far end hasn't acknowledged.
  virtual bool is_undelivered() { return false; }

  virtual void went_online() = 0;
  virtual void went_offline(const std::string& reason) = 0;
  /// The display is still offline, but the reason has changed.
  virtual void offline_reason_changed() = 0;
  virtual void publish_value(const catalog::Setting& setting) = 0;
  /// A value that the display has been seen to have has given way to another. It has been published already.
  virtual void value_changed(const catalog::Setting& /*setting*/) {}
  virtual void publish_signal() = 0;
  virtual void publish_state() = 0;
  virtual void publish_result(const Result& result) = 0;
  /// The options that the unit offers have changed, or the settings that it can read.
  virtual void options_changed() = 0;
  virtual void warn(const std::string& text) = 0;
};

}  // namespace dell2mqtt::display
