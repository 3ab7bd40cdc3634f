#pragma once

#include "display/operations/setting_writer.hpp"
#include "display/power/power_switch.hpp"

namespace dell2mqtt::display {

/// Takes each command from the queue to its result: holds it until the display is on, runs it, and reports.
class CommandRunner {
 public:
  CommandRunner(Listener& listener, const Channel& channel, Store& store, const Power& power,
                Counters& counters, SceneTracker& scenes, const SilenceTracker& silence,
                const StatusReader& status, CommandQueue& queue, SettingWriter& writer,
                PowerSwitch& power_switch)
      : listener_(listener),
        channel_(channel),
        store_(store),
        power_(power),
        counters_(counters),
        scenes_(scenes),
        silence_(silence),
        status_(status),
        queue_(queue),
        writer_(writer),
        power_switch_(power_switch) {}

  void add(Command command);
  /// The values that are still to be sent, by key.
  std::map<std::string, catalog::Value> waiting() const;

  /// Finishes the commands that need no more exchanges. Returns when it next needs the status read.
  Time review();
  QueuedCommand* next();
  Task<> run(QueuedCommand& queued);

  /// Fails the commands before `kept`, or all of them if that is null.
  void abort_until(QueuedCommand* kept, const Failure& cause);

 private:
  Time review_held(QueuedCommand& queued);
  void report_done();
  void report(QueuedCommand& queued);
  void deliver(const Result& result);

  Listener& listener_;
  const Channel& channel_;
  Store& store_;
  const Power& power_;
  Counters& counters_;
  SceneTracker& scenes_;
  const SilenceTracker& silence_;
  const StatusReader& status_;
  CommandQueue& queue_;
  SettingWriter& writer_;
  PowerSwitch& power_switch_;
};

}  // namespace dell2mqtt::display
