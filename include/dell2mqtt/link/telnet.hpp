#pragma once

#include "dell2mqtt/base/bytes.hpp"

namespace dell2mqtt::link {

/// The client's side of Telnet with the serial port option of RFC 2217. It does no I/O.
class Telnet {
 public:
  explicit Telnet(unsigned baud);

  /// Gives the display's bytes among those from the server.
  Bytes receive(ByteView bytes);
  void send(ByteView data);
  /// What is to go to the server: the greeting, answers to its requests, and data.
  Bytes take_output();

  /// Whether the server has confirmed the line's speed.
  bool is_ready() const { return is_ready_; }

 private:
  enum class State { Data, Command, Option, Block, CommandInBlock };

  void take(std::uint8_t byte, Bytes& data);
  void negotiate(std::uint8_t verb, std::uint8_t option);
  void set_up_port();

  unsigned baud_;
  State state_ = State::Data;
  std::uint8_t verb_ = 0;
  Bytes block_;
  Bytes output_;
  bool port_set_up_ = false;
  bool is_ready_ = false;
};

}  // namespace dell2mqtt::link
