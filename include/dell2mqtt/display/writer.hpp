#pragma once

#include <functional>

#include "dell2mqtt/display/queue.hpp"
#include "dell2mqtt/display/reader.hpp"

namespace dell2mqtt::display {

/// Makes one change other than of power, and confirms it.
class Writer : private Context {
 public:
  Writer(const Context& context, StatusReader& status, Reader& reader)
      : Context(context), status_(status), reader_(reader) {}

  /// Runs the job's first change. That ends it, unless it has to wait for the display's power.
  Task<> run(Job& job);

 private:
  struct Outcome {
    Outcome() = default;
    Outcome(Failure cause) : failure(std::move(cause)) {}
    static Outcome by_newer_value() {
      Outcome outcome;
      outcome.superseded = true;
      return outcome;
    }

    std::optional<Failure> failure;
    bool superseded = false;
  };
  using Condition = std::function<bool(const Reading&)>;

  // writer.cpp
  /// Chooses among the next five.
  Task<Outcome> make(Job& job, const Change& change);
  Task<Outcome> send_raw(Job& job);
  Task<Outcome> press(const Change& change);
  Task<Outcome> keep(const Change& change);
  Task<Outcome> set(Job& job, const Change& change);
  Task<Outcome> set_unreadable(const Change& change);
  Task<Outcome> write_unreadable(const catalog::Setting& setting, catalog::Value target);
  Task<Outcome> set_in_block(const catalog::Setting& setting, catalog::Value target, Reading present);
  Task<Outcome> write_and_confirm(const catalog::Setting& setting, catalog::Value target,
                                  protocol::Request request);
  /// `target` is unknown for a button or a step.
  Task<protocol::Answer> write(const catalog::Setting& setting, catalog::Value target,
                               protocol::Request request);
  /// Notes what a write that is about to leave may change.
  void mark_unconfirmed(const catalog::Setting& setting, const catalog::Value& target);
  /// For a change that nothing will read back.
  void assume_applied(const catalog::Setting& setting);
  Task<Reading> read_now(const catalog::Setting& setting);
  /// Reads until the condition holds or the time is up, and gives the last reading. A newer value doesn't cut
  /// this short, or it would start from a stale reading.
  Task<Reading> read_until(const catalog::Setting& setting, catalog::Value expected, Time until,
                           const Condition& condition);
  /// For a failed change, which may have left the display with any value.
  void poll_now(const catalog::Setting& setting);
  /// For a write that only its acknowledgement could have confirmed.
  Outcome unacknowledged(const catalog::Setting& setting, protocol::Answer answer) const;

  // writer_steps.cpp
  Task<Outcome> step(Job& job, const catalog::Setting& setting, catalog::Opcode opcode, Reading& reading);
  Task<Outcome> step_through_options(Job& job, const catalog::Setting& setting, catalog::Value target,
                                     Reading reading);
  Task<Outcome> step_to_number(Job& job, const catalog::Setting& setting, catalog::Value target,
                               Reading reading);

  StatusReader& status_;
  Reader& reader_;
};

}  // namespace dell2mqtt::display
