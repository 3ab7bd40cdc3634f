#pragma once

#include "dell2mqtt/display/power_switch.hpp"
#include "dell2mqtt/display/writer.hpp"

namespace dell2mqtt::display {

/// Takes each command from the queue to its result: holds it until the display is on, runs it, and reports.
class Jobs : private Context {
 public:
  Jobs(const Context& context, StatusReader& status, Reader& reader)
      : Context(context),
        status_(status),
        writer_(context, status, reader),
        power_switch_(context, status, queue_) {}

  bool empty() const { return queue_.empty(); }
  void add(Command command);
  /// The values that are still to be sent, by key.
  std::map<std::string, catalog::Value> waiting() const;
  const Queue& queue() const { return queue_; }

  /// Ends what needs no exchange to end, and gives the time at which it next needs the status.
  Time review();
  Job* next();
  Task<> run(Job& job);

  /// The first power ON, to try on a display that has just been found silent.
  Job* first_power_on() { return queue_.first_power_on(); }
  Task<> wake(Job& job) { return power_switch_.wake(job); }
  /// At the deadline of a transition.
  Task<> time_out() { return power_switch_.time_out(); }
  /// Ends the commands up to `kept`.
  void abort_until(Job* kept, const Failure& cause);

 private:
  Time review_held(Job& job);
  void report_done();
  void report(Job& job);

  StatusReader& status_;
  Queue queue_;
  Writer writer_;
  PowerSwitch power_switch_;
};

}  // namespace dell2mqtt::display
