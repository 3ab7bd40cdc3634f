#pragma once

#include <set>
#include <string>

#include "dell2mqtt/display/learned_state.hpp"
#include "dell2mqtt/display/listener.hpp"

namespace dell2mqtt::display {

/// Why a display is offline.
struct OfflineReason {
  enum class Cause {
    Port,
    OtherReader,  ///< Another program takes the replies.
    Silence,
    LineEcho,
    Noise,
    Identity,  ///< The unit that answers doesn't give the configured serial number.
  };

  Cause cause;
  std::string reason;

  /// Whether nothing at all came from the display, on a line that seems sound.
  bool is_silence() const { return cause == Cause::Silence || cause == Cause::LineEcho; }
};

/// Whether the display has been reported as online or offline, and why. An outage costs one log line for
/// each of its causes, however long it lasts.
class Availability {
 public:
  Availability(Listener& listener, Counters& counters, bool was_online)
      : listener_(listener), counters_(counters), state_(was_online ? State::Online : State::Unknown) {}

  /// Both are false until the display first comes online or fails to.
  bool is_online() const { return state_ == State::Online; }
  bool is_offline() const { return state_ == State::Offline; }
  const OfflineReason& offline_reason() const { return reason_; }

  void come_online();
  void go_offline(const OfflineReason& offline);
  /// Goes offline without telling the listener.
  void stop(const std::string& reason);

 private:
  enum class State { Unknown, Online, Offline };

  Listener& listener_;
  Counters& counters_;
  State state_;
  OfflineReason reason_{OfflineReason::Cause::Port, "connecting"};
  std::set<std::string> logged_;
};

}  // namespace dell2mqtt::display
