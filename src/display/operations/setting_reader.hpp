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

  /// Whether it answers, and is ours. In standby that holds too, for its names.
  bool can_read() const {
    return !learned_.power.in_transition() && !silence_.is_silent() && identity_.is_ours();
  }

  /// One try at a poll. Says whether it is over, or due again. `is_asked_for` by a get of this one setting.
  Task<bool> poll(PollSchedule::Read& read, bool is_asked_for = false);
  /// Also for when its coroutine is destroyed. Silence counts against the read that went unanswered first.
  void poll_ended(bool in_silence);
  /// A poll gives way to a command at the end of the exchange that is on the wire.
  void set_command_waiting(bool is_waiting) { is_command_waiting_ = is_waiting; }

  /// It lets the status go first, if need be. A unit that can't be told to be ours is sent nothing,
  /// which counts as a refusal.
  Task<Reading> read(const catalog::Setting& setting, catalog::Value expected = {},
                     const bool* preempt = nullptr);

  void store(const catalog::Setting& setting, const Reading& reading);
  /// For the reading that confirms a write.
  void store_written(const catalog::Setting& setting, const Reading& reading, const catalog::Value& target);
  /// Reads all that can change again.
  void refresh() { schedule_.refresh(channel_.now(), learned_.settling.busy_until()); }
  /// For a failed change, which may have left the setting with any value.
  void poll_now(const catalog::Setting& setting);

 private:
  Task<Reading> read_after_status(const catalog::Setting& setting, catalog::Value expected,
                                  const bool* preempt);
  Task<Reading> read_mask(const catalog::Setting& setting);
  /// Says whether the poll is over, or due again.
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
