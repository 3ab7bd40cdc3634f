#pragma once

#include <memory>
#include <optional>
#include <string>

#include "dell2mqtt/link/simulator_mark.hpp"
#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/simulator/paced_display.hpp"

namespace dell2mqtt::simulator {

/// Where a simulated display can be reached: a pty unless `tcp_port` is set.
struct Placement {
  std::string link{};  ///< A symbolic link to the pty, which stays the same when it is plugged in again.
  std::optional<std::uint16_t> tcp_port{};  ///< 0 takes a free one.
  std::string tcp_host = "127.0.0.1";
};

/// A simulated display, running on a pty or a TCP port.
class Station {
 public:
  Station(loop::Loop& loop, Placement placement, std::unique_ptr<PacedDisplay> display);
  ~Station();
  Station(const Station&) = delete;
  Station& operator=(const Station&) = delete;

  /// What a configuration gives as the port.
  const std::string& port() const { return port_; }
  PacedDisplay& display() { return *display_; }
  /// Call this after changing the display, which may have started a power phase.
  void update();

  /// Takes the port away, as pulling a USB adapter does, and brings it back.
  void unplug();
  void plug();

 private:
  class Socket;

  loop::Loop& loop_;
  Placement placement_;
  std::unique_ptr<PacedDisplay> display_;
  std::string port_;
  std::shared_ptr<Socket> socket_;
  std::optional<link::SimulatorMark> mark_;
  loop::Timer timer_;
};

}  // namespace dell2mqtt::simulator
