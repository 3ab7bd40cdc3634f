#pragma once

#include "dell2mqtt/display/queue.hpp"
#include "dell2mqtt/display/status_reader.hpp"

namespace dell2mqtt::display {

/// Carries out a power command: it reads the status, and then takes the step that Power gives.
class PowerSwitch : private Context {
 public:
  PowerSwitch(const Context& context, StatusReader& status, Queue& queue)
      : Context(context), status_(status), queue_(queue) {}

  /// For a power command or raw bytes, while the display isn't on.
  bool can_run(const Job& job) const;
  Task<> run(Job& job);
  /// For a power ON, and a display that has just been found silent.
  Task<> wake(Job& job);
  /// Ends a job whose command was sent, or has it try again, once its transition is over.
  void review(Job& job);
  /// Ends the jobs that wait for a transition which is past its deadline.
  Task<> time_out();

 private:
  Task<> take_step(Job& job, bool toggles);
  Task<protocol::Answer> exchange(const Job& job);
  protocol::Request request_for(const Job& job) const;

  StatusReader& status_;
  Queue& queue_;
};

}  // namespace dell2mqtt::display
