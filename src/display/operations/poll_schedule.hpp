#pragma once

#include <span>
#include <vector>

#include "dell2mqtt/display/listener.hpp"

namespace dell2mqtt::display {

/// Keeps the time at which each poll is next due. StatusReader keeps that of the status.
class PollSchedule {
 public:
  struct Read {
    const catalog::Setting* setting;
    bool is_mask = false;
    bool awaited = false;     ///< A get of everything is waiting for it.
    bool succeeded = false;   ///< Since the display came online.
    bool has_warned = false;  ///< Its failure has been logged.
    int misses = 0;           ///< Times in a row that it went unanswered.
    int outages = 0;          ///< Times in a row that the display answered nothing more after it.
    Time due = kNever;
    Time suspended_until{};

    /// Names, firmware and masks: not read at intervals, and read in standby too.
    bool is_once() const { return is_mask || setting->poll == catalog::Poll::Once; }
  };

  /// This many misses in a row make a setting unknown.
  static constexpr int kMostMisses = 3;

  PollSchedule(const catalog::Model& model, const Options& options);

  /// False if only the status is read without being asked for.
  bool is_enabled() const { return options_.polls; }
  Duration status_interval() const { return options_.fast_poll; }
  Time next_status_turn(Time now) const { return next_turn(status_interval(), now); }
  std::span<Read> reads() { return reads_; }
  Duration interval_of(const Read& read) const;
  /// The read that is due first, whether or not its time has come.
  Read* next(bool is_on);
  /// The read that gives this setting's value, unless that is the status read or there is none.
  Read* find(const catalog::Setting& setting);

  void came_online(Time now);
  /// Brings polls forward after a reload, which may have shortened their intervals.
  void follow_intervals(Time now);
  /// Makes all that can change due now, and once more at `again` if that is later.
  void refresh(Time now, Time again);
  /// Like refresh(), but also reads the names again, since a display may give other names in standby.
  void reached_on(Time now, Time again);
  void await_all(Time now);
  bool any_awaited(bool is_on) const;

  /// Schedules a read that is over, less often the more it has been missed.
  void finish(Read& read, Time now);

 private:
  /// The first time after `now` that is this display's turn for a poll with this interval.
  Time next_turn(Duration interval, Time now) const;

  const Options& options_;
  std::vector<Read> reads_;
  Time again_;
};

}  // namespace dell2mqtt::display
