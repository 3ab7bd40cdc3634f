#pragma once

#include <functional>

#include "display/exchange/reading.hpp"
#include "display/operations/command_queue.hpp"
#include "display/operations/setting_reader.hpp"

namespace dell2mqtt::display {

/// For a write with any answer but Done.
Failure write_failed(const catalog::Setting& setting, protocol::Answer answer);
/// For a write that was acknowledged, while the setting kept another value.
Failure not_applied(const Store& store, const catalog::Setting& setting, const catalog::Value& target);

/// Changes one setting other than power, or sends raw bytes, and reads back to confirm the change.
class SettingWriter {
 public:
  SettingWriter(const Options& options, Channel& channel, Store& store, LearnedState& learned,
                const Identity& identity, StatusReader& status, SettingReader& reader)
      : options_(options),
        channel_(channel),
        store_(store),
        learned_(learned),
        identity_(identity),
        status_(status),
        reader_(reader) {}

  /// Runs the command's first change. That ends it, unless it has to wait for the display's power.
  Task<> run(QueuedCommand& queued);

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

  /// Calls the one of the next five that fits the change.
  Task<Outcome> make(QueuedCommand& queued, const Change& change);
  Task<Outcome> send_raw(QueuedCommand& queued);
  Task<Outcome> press(const Change& change);
  Task<Outcome> check_unsettable(const Change& change);
  Task<Outcome> set(QueuedCommand& queued, const Change& change);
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
  /// After a change that can't be read back, reads the other settings that it may have affected.
  void assume_applied(const catalog::Setting& setting);
  Task<Reading> read_now(const catalog::Setting& setting);
  /// Reads until the condition holds or the time is up, and gives the last reading. A newer value doesn't cut
  /// this short, or it would start from a stale reading.
  Task<Reading> read_until(const catalog::Setting& setting, catalog::Value expected, Time until,
                           const Condition& condition);
  /// The failure of an unacknowledged write that can't be read back.
  Outcome unacknowledged(const catalog::Setting& setting, protocol::Answer answer) const;

  // For settings that only move one step at a time.
  Task<Outcome> step(QueuedCommand& queued, const catalog::Setting& setting, catalog::Opcode opcode,
                     Reading& reading);
  Task<Outcome> step_through_options(QueuedCommand& queued, const catalog::Setting& setting,
                                     catalog::Value target, Reading reading);
  Task<Outcome> step_to_number(QueuedCommand& queued, const catalog::Setting& setting, catalog::Value target,
                               Reading reading);

  const Options& options_;
  Channel& channel_;
  Store& store_;
  LearnedState& learned_;
  const Identity& identity_;
  StatusReader& status_;
  SettingReader& reader_;
};

}  // namespace dell2mqtt::display
