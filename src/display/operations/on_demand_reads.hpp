#pragma once

#include <functional>
#include <vector>

#include "display/operations/setting_reader.hpp"

namespace dell2mqtt::display {

/// The gets that are still to be answered. A "single" gets one setting, and a "sweep" gets them all.
class GetQueue {
 public:
  /// See Display::GetDone.
  using Done = std::function<void()>;

  GetQueue(Listener& listener, const Channel& channel, Store& store, const Power& power,
           PollSchedule& schedule, StatusReader& status, SettingReader& reader)
      : listener_(listener),
        channel_(channel),
        store_(store),
        power_(power),
        schedule_(schedule),
        status_(status),
        reader_(reader) {}

  void add(const catalog::Setting& setting, Done done);
  /// A sweep that is asked for during another starts after it, so that a stream of them can't starve one.
  void add_all(Done done);

  bool empty() const { return singles_.empty() && sweep_.empty() && next_sweep_.empty(); }
  bool is_sweeping() const { return !sweep_.empty(); }

  /// Ends a sweep that has read everything, and starts the next. Returns when it needs the status read.
  Time review();
  /// Whether serve_single() is next, and not a poll. The two take turns during a sweep.
  bool takes_turn(bool is_poll_due);
  Task<> serve_single();
  /// Answers all with the last values.
  void give_up();

 private:
  struct Single {
    const catalog::Setting* setting;
    std::vector<Done> waiting{};
  };

  Listener& listener_;
  const Channel& channel_;
  Store& store_;
  const Power& power_;
  PollSchedule& schedule_;
  StatusReader& status_;
  SettingReader& reader_;
  std::vector<Single> singles_;
  std::vector<Done> sweep_;
  std::vector<Done> next_sweep_;
  Time sweep_began_;
  bool had_last_turn_ = false;
};

/// While someone watches a display, reads its settings in rounds whenever the line is otherwise idle.
class LivePoller {
 public:
  static constexpr Duration kInterval = 2s;
  /// A command is often followed by another, which then finds the wire free.
  static constexpr Duration kPauseAfterCommand = 250ms;

  LivePoller(const Channel& channel, const LearnedState& learned, PollSchedule& schedule,
             StatusReader& status, SettingReader& reader)
      : channel_(channel), learned_(learned), schedule_(schedule), status_(status), reader_(reader) {}

  void watch_until(Time end) { end_ = end; }
  bool is_watched() const { return channel_.now() < end_; }
  void command_ran() { paused_until_ = channel_.now() + kPauseAfterCommand; }

  Time due() const;
  /// The next read of the round. The status is its first.
  Task<> step();

 private:
  bool is_wanted(const PollSchedule::Read& read) const;

  const Channel& channel_;
  const LearnedState& learned_;
  PollSchedule& schedule_;
  StatusReader& status_;
  SettingReader& reader_;
  Time end_;
  Time paused_until_;
  Time round_at_;
  std::size_t next_ = 0;  ///< 0 for the status, and then the schedule's reads from 1.
  Duration spent_{};      ///< On the wire, in this round.
};

}  // namespace dell2mqtt::display
