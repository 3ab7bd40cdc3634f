#pragma once

#include <optional>
#include <string>

#include "dell2mqtt/display/identity.hpp"
#include "dell2mqtt/display/line.hpp"
#include "dell2mqtt/display/power.hpp"

namespace dell2mqtt::display {

/// Why a display is offline.
struct Absence {
  enum class Cause {
    Port,
    Silence,
    Echo,
    Noise,
    Identity,  ///< Another unit answers, or one that can't be told to be the pinned one.
  };

  Cause cause;
  std::string reason;

  /// Whether the display may be in standby, and hear Power On.
  bool may_be_standby() const { return cause == Cause::Silence || cause == Cause::Echo; }
};

/// Whether the display is there, which unit it is, and in what power phase. It is told how each read of the
/// status went, and says what to make of that.
class Presence {
 public:
  enum class Verdict {
    Believe,    ///< The status that it gave is our display's.
    Standby,    ///< Its silence means that.
    AskAgain,   ///< At once.
    Undecided,  ///< It is on its way to on or off, and may be silent meanwhile.
    Absent,
  };

  Presence(const catalog::Model& model, const Options& options, Listener& listener);

  Power& power() { return power_; }
  const Power& power() const { return power_; }
  Identity& identity() { return identity_; }

  /// Forgets all that held for the last connection. `mismatch` is how the line differs from what was asked.
  void port_opened(std::string mismatch);
  /// Set once a verdict is Absent.
  const std::optional<Absence>& absence() const { return absence_; }

  void answered(Time now);
  /// `is_excused` if the display may be ignoring us after a write.
  Verdict unanswered(Heard heard, bool is_excused);
  /// Whether its last status read went unanswered.
  bool is_silent() const { return is_silent_; }
  /// Has silence count as standby only after as many reads as it took at first.
  void doubt_silence() { silences_ = 0; }
  /// Whether a connection that has died unnoticed could be passing for standby.
  bool doubts_connection() const;

  /// Power On goes to a display that is absent by silence, which is thereby awaited again.
  void waking(Time now);
  /// It didn't wake.
  void give_up();

  /// For a pinned display, after answered(): what came of reading its serial number.
  Verdict identify(const catalog::Value& serial_number, bool was_lost, Phase phase, Time now);
  /// Whether anything but the status and Power On may be sent: there is no pin, or the unit has matched it.
  bool is_ours() const { return !identity_.is_pinned() || has_matched_; }

 private:
  bool silence_means_standby() const;
  Absence diagnose() const;
  Verdict absent(Absence absence);

  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Power power_;
  Identity identity_;
  std::optional<Absence> absence_;

  std::string mismatch_;
  bool has_warned_of_mismatch_ = false;

  // Since the last answer.
  bool is_silent_ = false;
  bool has_echo_ = false;
  bool was_switched_off_ = false;
  int silences_ = 0;
  int noises_ = 0;

  Time may_wake_until_;     ///< A first answer before then is owed to our Power On.
  bool has_woken_ = false;  ///< So it is known to be silent in standby.

  bool has_matched_ = false;
  int serial_misses_ = 0;
  Time nameless_since_ = kNever;  ///< Since when it has been on and has given no serial number.
};

}  // namespace dell2mqtt::display
