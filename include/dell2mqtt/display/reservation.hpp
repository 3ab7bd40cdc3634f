#pragma once

#include <string>
#include <utility>
#include <vector>

#include "dell2mqtt/display/queue.hpp"

namespace dell2mqtt::display {

/// One client has the display to itself, and the commands of all others wait here.
class Reservation {
 public:
  /// Why its holder should undo its changes and let go. Empty while nobody is waiting.
  const std::string& wanted_because() const { return wanted_because_; }
  void want(const std::string& reason) {
    if (wanted_because_.empty()) wanted_because_ = reason;
  }

  void defer(Command command) {
    want("someone else sent the display a command");
    deferred_.push_back(std::move(command));
  }
  /// Whether the first command that waits begins by switching this way.
  bool next_switches(bool on) const {
    if (deferred_.empty()) return false;
    const auto& change = deferred_.front().changes.front();
    return on ? change.switches_on() : change.switches_off();
  }
  bool is_full() const { return deferred_.size() >= Queue::kLongest; }
  std::vector<Command> take_deferred() { return std::move(deferred_); }

 private:
  std::string wanted_because_;
  std::vector<Command> deferred_;
};

}  // namespace dell2mqtt::display
