#pragma once

#include "dell2mqtt/display/identity.hpp"
#include "display/exchange/gap_meter.hpp"
#include "display/exchange/reading.hpp"
#include "display/operations/poll_schedule.hpp"
#include "display/power/silence_tracker.hpp"

namespace dell2mqtt::display {

/// Reads the status, and the serial number if one is configured, until it is clear what they mean. It passes
/// the result to Power, publishes it, and schedules the next read.
class StatusReader {
 public:
  /// How often a display on its way to on or off is asked.
  static constexpr Duration kTransitionPoll = 250ms;

  StatusReader(Listener& listener, Channel& channel, Store& store, Power& power, const SettlingTime& settling,
               HoursFilter& hours, SilenceTracker& silence, Identity& identity, PollSchedule& schedule,
               GapMeter& gap_meter)
      : listener_(listener),
        channel_(channel),
        store_(store),
        power_(power),
        settling_(settling),
        hours_(hours),
        silence_(silence),
        identity_(identity),
        schedule_(schedule),
        gap_meter_(gap_meter) {}

  /// Returns whether it got a status that Power believes. During a transition it gives up after one
  /// unanswered read. If the display turns out to be offline, it ends in halt_offline().
  Task<bool> check();
  Time due() const { return due_; }
  /// When the last completed check sent its read.
  Time checked() const { return checked_; }
  /// Whether commands have delayed the next check for too long.
  bool is_overdue() const;
  /// Makes a check due now. A reload may have shortened the interval.
  void check_soon() { due_ = std::min(due_, channel_.now()); }

  /// Never returns. Display::tick() takes the reason and destroys the coroutine.
  Task<> halt_offline(OfflineReason reason);
  std::optional<OfflineReason> take_offline_reason() { return std::exchange(offline_reason_, {}); }

  /// Whether the reply to `request` could be an earlier one's, or come from another unit than the pinned one,
  /// or the display might not hear it.
  bool needs_check_before(const protocol::Request& request) const;
  /// Reads the status or the serial number to rule that out. Returns whether the request may be sent.
  Task<bool> check_before(protocol::Request request);

  void power_commanded(bool to_on, bool acknowledged);

 private:
  /// While another program takes the replies, a measurement would be wrong.
  bool should_measure_gap() const { return gap_meter_.is_due() && silence_.other_reader().empty(); }
  Task<StatusVerdict> judge(const Reading& reading, Time asked);
  Task<Reading> read_serial_number();
  bool take(const Reading& reading);
  bool take_silent_standby();
  void publish(bool was_on, const catalog::Value& status, const catalog::Value& power);

  Listener& listener_;
  Channel& channel_;
  Store& store_;
  Power& power_;
  const SettlingTime& settling_;
  HoursFilter& hours_;
  SilenceTracker& silence_;
  Identity& identity_;
  PollSchedule& schedule_;
  GapMeter& gap_meter_;
  const catalog::Setting& status_ = store_.model().status();
  const catalog::Setting* serial_number_ = store_.model().find(catalog::kSerialNumber);

  std::optional<OfflineReason> offline_reason_;
  bool has_warned_ = false;
  Time due_;
  Time checked_;
  Time ended_;
  Time identified_;
};

}  // namespace dell2mqtt::display
