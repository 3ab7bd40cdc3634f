#pragma once

#include "display/power/status_reader.hpp"

namespace dell2mqtt::display {

/// Reads settings, for polls and for writes, and keeps the store in line with them.
class SettingReader {
 public:
  SettingReader(Listener& listener, Channel& channel, Store& store, LearnedState& learned,
                SilenceTracker& silence, Identity& identity, PollSchedule& schedule, StatusReader& status)
      : listener_(listener),
        channel_(channel),
        store_(store),
        learned_(learned),
        silence_(silence),
        identity_(identity),
        schedule_(schedule),
        status_(status) {}

  /// Whether the right unit is answering. That may be true in standby too, where its names can be read.
  bool can_read() const {
    return !learned_.power.in_transition() && !silence_.is_silent() && identity_.is_ours();
  }

  /// Tries a poll once. Returns false if it must be tried again. `is_asked_for` is true for a get of this
  /// setting.
  Task<bool> poll(PollSchedule::Read& read, bool is_asked_for = false);
  /// Call it also when the coroutine is destroyed. A silence is blamed on the first read that went
  /// unanswered.
  void poll_ended(bool in_silence);
  /// A poll gives way to a command at the end of the exchange that is on the wire.
  void set_command_waiting(bool is_waiting) { is_command_waiting_ = is_waiting; }

  /// Checks the status first if necessary. If the unit may be the wrong one, it sends nothing and returns a
  /// refusal.
  Task<Reading> read(const catalog::Setting& setting, catalog::Value expected = {},
                     const bool* preempt = nullptr);

  void store(const catalog::Setting& setting, const Reading& reading);
  /// Stores the reading that confirms a write.
  void store_written(const catalog::Setting& setting, const Reading& reading, const catalog::Value& target);
  /// Makes the poll of every setting that can change due now.
  void refresh() { schedule_.refresh(channel_.now(), learned_.settling.busy_until()); }
  /// For a failed change, which may have left the setting with any value.
  void poll_now(const catalog::Setting& setting);

 private:
  Task<Reading> read_after_status(const catalog::Setting& setting, catalog::Value expected,
                                  const bool* preempt);
  Task<Reading> read_mask(const catalog::Setting& setting);
  /// Returns false if the poll must be tried again.
  bool take_poll(PollSchedule::Read& read, const Reading& reading);
  void suspend(PollSchedule::Read& read);
  void check_name(const catalog::Setting& setting, const catalog::Value& value);

  Listener& listener_;
  Channel& channel_;
  Store& store_;
  LearnedState& learned_;
  SilenceTracker& silence_;
  Identity& identity_;
  PollSchedule& schedule_;
  StatusReader& status_;
  PollSchedule::Read* unanswered_ = nullptr;
  bool is_command_waiting_ = false;
};

}  // namespace dell2mqtt::display
