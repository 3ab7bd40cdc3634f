#pragma once

#include <string>

#include "dell2mqtt/display/command.hpp"

namespace dell2mqtt::display {

struct Options {
  unsigned baud = 9600;
  Duration timeout = 1s;
  Duration fast_poll = 2s;
  Duration slow_poll = 30s;
  /// Polls fall this long after a whole number of their intervals, so that many displays take turns.
  Duration poll_offset{};
  /// If not, only the status is read without being asked for.
  bool polls = true;
  /// Switch off with the standby button's command, since "off" may take a monitor's network port down.
  bool off_means_standby = false;
};

/// What a Display asks of the world around it. None of these may call back into the Display's inputs.
class Listener {
 public:
  virtual ~Listener() = default;

  virtual void send(ByteView frame) = 0;
  /// Nothing answers: close the port, and open it again.
  virtual void reopen_port() = 0;

  virtual void went_online() = 0;
  virtual void went_offline(const std::string& reason) = 0;
  virtual void publish_value(const catalog::Setting& setting) = 0;
  virtual void publish_signal() = 0;
  virtual void publish_state() = 0;
  virtual void publish_result(const Result& result) = 0;
  /// The unit's masks have changed.
  virtual void options_changed() = 0;
  virtual void warn(const std::string& text) = 0;
};

}  // namespace dell2mqtt::display
