#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "dell2mqtt/esphome/noise.hpp"

namespace dell2mqtt::esphome {

/// The connection can't go on. Its text is for the user.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline constexpr auto kNotEsphome =
    "the host doesn't answer as ESPHome does; check the port, or for a raw serial server use tcp://";

struct Message {
  std::uint32_t type = 0;
  std::string body{};  ///< In protobuf.

  bool operator==(const Message&) const = default;
};

/// Carries messages in the frames of ESPHome's API: plain, or encrypted after a handshake.
class Channel {
 public:
  /// An ESP32's own limit.
  static constexpr std::size_t kLargestMessage = 32UL * 1024;

  explicit Channel(const std::optional<Key>& key);

  /// Whether messages may be sent.
  bool is_open() const { return !handshake_; }
  void send(const Message& message);
  /// What is to be written.
  Bytes take_output() { return std::exchange(output_, {}); }

  void receive(ByteView bytes) { append(input_, bytes); }
  /// The next whole message, if there is one. Throws a Failure.
  std::optional<Message> next();

 private:
  void check_kind() const;
  std::optional<Message> next_plain();
  std::optional<Bytes> next_encrypted_frame();
  void shake_hands(ByteView frame);
  Message decrypt(ByteView frame);
  void write_encrypted_frame(ByteView body);
  Failure damaged() const;

  bool is_encrypted_;
  std::optional<Handshake> handshake_;
  std::optional<Handshake::Ciphers> ciphers_;
  std::optional<std::string> device_name_;  ///< From the frame that comes before the handshake's answer.
  bool has_had_frame_ = false;
  Bytes input_;
  Bytes output_;
};

}  // namespace dell2mqtt::esphome
