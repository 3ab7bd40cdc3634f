#pragma once

#include <vector>

#include "dell2mqtt/esphome/channel.hpp"

namespace dell2mqtt::esphome {

/// A client of one port of a device's `serial_proxy`: it finds the port, takes it, sets its speed, and
/// carries its bytes.
class SerialProxy {
 public:
  struct PortRequest {
    std::string port_name;  ///< Empty for the only one.
    unsigned baud;
  };

  /// If no port is `wanted`, it only lists the ports.
  SerialProxy(const std::optional<Key>& key, std::optional<PortRequest> wanted);

  /// Gives the bytes from the port. Throws a Failure.
  Bytes receive(ByteView bytes);
  /// Only when it is ready.
  void send(ByteView bytes);
  void ping();
  /// What is to be written to the device.
  Bytes take_output() { return channel_.take_output(); }

  /// Whether the host has answered as ESPHome does.
  bool is_esphome() const { return step_ > Step::Greeting; }
  bool is_ready() const { return step_ == Step::Ready; }
  const std::vector<std::string>& port_names() const { return port_names_; }
  /// How the line differs from the request. Empty if it doesn't.
  const std::string& mismatch() const { return mismatch_; }

 private:
  enum class Step { Handshake, Greeting, AskingInfo, AskingCapabilities, Subscribing, Configuring, Ready };

  void greet_if_open();
  void take(const Message& message, Bytes& data);
  void take_hello(const Message& message);
  void take_pong();
  void take_result(std::string_view body);
  void ports_listed();
  void configure();

  Channel channel_;
  std::optional<PortRequest> wanted_;
  Step step_ = Step::Handshake;
  bool gives_results_ = false;
  std::vector<std::string> port_names_;
  std::uint32_t instance_ = 0;
  std::string mismatch_;
};

/// The place of the port with this name, or of the only one if it is empty. Letter case, spaces and dashes
/// count only where they tell two ports apart.
std::optional<std::size_t> find_port(const std::vector<std::string>& names, const std::string& name);

}  // namespace dell2mqtt::esphome
