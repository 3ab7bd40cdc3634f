#pragma once

#include "dell2mqtt/display/gap_meter.hpp"
#include "dell2mqtt/display/reading.hpp"

namespace dell2mqtt::display {

/// Asks for the status, and a pinned display's serial number, until there is a verdict. It tells Power,
/// publishes what that believes, and knows when to ask next.
class StatusReader : private Context {
 public:
  /// How often a display on its way to on or off is asked.
  static constexpr Duration kTransitionPoll = 250ms;

  explicit StatusReader(const Context& context);

  /// Says whether there was a status to believe. In a transition, silence ends it at once. If the display is
  /// absent it never returns.
  Task<bool> check();
  Time due() const { return due_; }
  /// When the last check that ended had been asked.
  Time checked() const { return checked_; }
  /// Whether commands have kept it waiting too long.
  bool is_overdue() const;
  /// For a change of the configuration, which may want it sooner.
  void check_soon() { due_ = std::min(due_, wire_.now()); }

  /// Never returns: whoever runs the coroutine is to take the absence, and destroy it.
  Task<> declare_absent(OfflineReason absence);
  std::optional<OfflineReason> take_absence() { return std::exchange(absence_, {}); }

  /// Whether the reply to `request` could be an earlier one's, or come from another unit than the pinned one,
  /// or the display might not hear it.
  bool must_precede(const protocol::Request& request) const;
  /// Puts that right. Says whether the request may be sent.
  Task<bool> precede(protocol::Request request);

  void power_commanded(bool to_on, bool acknowledged);

 private:
  Task<Verdict> judge(const Reading& reading, Time asked);
  Task<Reading> read_serial_number();
  bool take(const Reading& reading);
  bool take_silent_standby();
  void publish(bool was_on, const catalog::Value& status, const catalog::Value& power);

  const catalog::Setting& status_;
  const catalog::Setting* serial_number_;
  GapMeter gap_meter_;

  std::optional<OfflineReason> absence_;
  bool has_warned_ = false;
  Time due_;
  Time checked_;
  Time ended_;
  Time identified_;
};

}  // namespace dell2mqtt::display
