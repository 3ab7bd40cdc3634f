#pragma once

#include "display/operations/command_queue.hpp"
#include "display/power/status_reader.hpp"

namespace dell2mqtt::display {

/// Carries out a power command: it reads the status, and then takes the step that Power gives.
class PowerSwitch {
 public:
  PowerSwitch(const Options& options, Channel& channel, Store& store, Power& power, SettlingTime& settling,
              AckTimeout& ack_timeout, SilenceTracker& silence, StatusReader& status, CommandQueue& queue)
      : options_(options),
        channel_(channel),
        store_(store),
        power_(power),
        settling_(settling),
        ack_timeout_(ack_timeout),
        silence_(silence),
        status_(status),
        queue_(queue) {}

  /// Whether a power command or raw bytes may run now, while the display isn't on.
  bool can_run(const QueuedCommand& queued) const;
  Task<> run(QueuedCommand& queued);
  /// Tries a power ON on a display that has just fallen silent.
  Task<> wake(QueuedCommand& queued);
  /// Ends a command whose command was sent, or has it try again, once its transition is over.
  void review(QueuedCommand& queued);
  /// Ends the commands that wait for a transition which is past its deadline.
  Task<> time_out();

 private:
  Task<> take_step(QueuedCommand& queued, bool toggles);
  Task<protocol::Answer> exchange(const QueuedCommand& queued);
  protocol::Request request_for(const QueuedCommand& queued) const;

  const Options& options_;
  Channel& channel_;
  Store& store_;
  Power& power_;
  SettlingTime& settling_;
  AckTimeout& ack_timeout_;
  SilenceTracker& silence_;
  StatusReader& status_;
  CommandQueue& queue_;
};

}  // namespace dell2mqtt::display
