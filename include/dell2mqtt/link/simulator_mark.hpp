#pragma once

#include <string>

namespace dell2mqtt::link {

/// Tells other programs on this machine that a port is a simulator's, for as long as it lives. Nothing on the
/// wire could say so without a command of our own, so it holds an abstract Unix socket that is named after
/// the port.
class SimulatorMark {
 public:
  /// A path, or tcp://host:port.
  explicit SimulatorMark(const std::string& port);
  ~SimulatorMark();
  SimulatorMark(const SimulatorMark&) = delete;
  SimulatorMark& operator=(const SimulatorMark&) = delete;

  /// It follows the path, which may block: while displays run, call it in a loop::Job.
  static bool is_on(const std::string& port);

 private:
  int socket_;
};

}  // namespace dell2mqtt::link
