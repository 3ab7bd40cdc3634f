#pragma once

#include <set>
#include <string>

#include "dell2mqtt/display/knowledge.hpp"
#include "dell2mqtt/display/listener.hpp"
#include "dell2mqtt/display/offline_reason.hpp"

namespace dell2mqtt::display {

/// What the world has been told of the display: online, or offline and why. An outage costs one log line for
/// each of its causes, however long it lasts.
class Availability {
 public:
  Availability(Listener& listener, Counters& counters, bool was_online)
      : listener_(listener), counters_(counters), state_(was_online ? State::Online : State::Unknown) {}

  /// Neither holds until the first news.
  bool is_online() const { return state_ == State::Online; }
  bool is_offline() const { return state_ == State::Offline; }
  const OfflineReason& offline_reason() const { return absence_; }

  void come_online();
  void go_offline(const OfflineReason& absence);
  /// Offline, with no word to the listener.
  void stop(const std::string& reason);

 private:
  enum class State { Unknown, Online, Offline };

  Listener& listener_;
  Counters& counters_;
  State state_;
  OfflineReason absence_{OfflineReason::Cause::Port, "connecting"};
  std::set<std::string> logged_;
};

}  // namespace dell2mqtt::display
