#pragma once

#include "cli/remote/roster.hpp"

namespace dell2mqtt::cli {

/// Hears how a command goes on each display.
class ResultListener {
 public:
  virtual ~ResultListener() = default;
  /// Once for each display. `result` is the bridge's, or one of the same shape that says why none has come.
  virtual void finished(const std::string& id, const Json& result) = 0;
  virtual void waiting_for(const std::vector<std::string>& ids) = 0;
};

/// Sends a scene to a display or a group, as one message, and waits for the result of each of its `displays`.
void send_and_wait(Roster& roster, const std::string& target, const std::vector<RemoteDisplay>& displays,
                   Json scene, Duration timeout, ResultListener& listener);

}  // namespace dell2mqtt::cli
