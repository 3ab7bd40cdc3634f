#pragma once

#include <string>

#include "dell2mqtt/base/bytes.hpp"

namespace dell2mqtt::link {

/// The client's side of Telnet with the serial port option of RFC 2217. It does no I/O.
class Telnet {
 public:
  explicit Telnet(unsigned baud);

  /// Whether these bytes start with a server's request or offer, or are too few to say.
  static bool may_start_negotiation(ByteView bytes);

  /// Gives the display's bytes among those from the server.
  Bytes receive(ByteView bytes);
  void send(ByteView data);
  /// What is to go to the server: the greeting, answers to its requests, and data.
  Bytes take_output();

  /// Whether the server has confirmed the line's speed.
  bool is_ready() const { return is_ready_; }
  /// Whether it speaks Telnet at all.
  bool has_negotiated() const { return has_negotiated_; }
  /// How what it confirmed differs from what was asked for. Empty if it doesn't.
  std::string mismatch() const;

 private:
  enum class State { Data, Command, Option, Block, CommandInBlock };

  void take(std::uint8_t byte, Bytes& data);
  void negotiate(std::uint8_t verb, std::uint8_t option);
  void set_up_port();
  void take_block();

  unsigned baud_;
  State state_ = State::Data;
  std::uint8_t verb_ = 0;
  Bytes block_;
  Bytes output_;
  bool port_set_up_ = false;
  bool has_negotiated_ = false;
  bool is_ready_ = false;
  unsigned confirmed_baud_ = 0;
  bool is_8n1_ = true;
};

/// What a serial server sends of its own, before the display's first reply: Telnet's negotiation, or in plain
/// text why it can't give us its port. No reply starts with Telnet's escape, and each has a byte that isn't
/// text.
class Greeting {
 public:
  /// Gives the bytes that are known to be the display's, and holds the others back.
  ByteView receive(ByteView bytes);

  bool is_telnet() const { return is_telnet_; }
  /// The text that is held back, made fit for a message.
  std::string notice() const;

 private:
  Bytes held_;
  bool is_over_ = false;
  bool is_telnet_ = false;
};

}  // namespace dell2mqtt::link
