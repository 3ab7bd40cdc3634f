#pragma once

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::display {

/// What a status reading says.
enum class Phase { Unknown, Off, WarmingUp, On, Cooling };

Phase phase_from(const catalog::Value& status);

/// What to make of a read of the status.
enum class StatusVerdict {
  Believe,    ///< The status that it gave is our display's.
  Standby,    ///< Its silence means that.
  AskAgain,   ///< At once.
  Undecided,  ///< It is on its way to on or off, and may be silent meanwhile.
  Offline,
};

/// The rules of power and standby, as one state machine. docs/architecture.md draws it.
class Power {
 public:
  enum class State {
    Unreachable,    ///< Offline, and nothing may be sent: no port, garbled bytes, or another unit.
    Unknown,        ///< The port has just opened, or the display doesn't say.
    On,             ///< It says so.
    Standby,        ///< It says that it isn't on.
    SilentStandby,  ///< Its silence stands for that.
    Unresponsive,   ///< Offline by silence. It may hear Power On all the same.
    Waking,         ///< Still offline, and Power On has been sent.
    SwitchingOn,    ///< Power On has been sent, and no reading shows it yet.
    WarmingUp,      ///< It has said so.
    SwitchingOff,   ///< Power Off has been sent, and no reading shows it yet.
    StillOn,        ///< It reads on well after Power Off, so it may be asking for a second one.
    Cooling,        ///< It has said so.
  };

  /// From the model and the configuration.
  struct Config {
    bool is_silent_in_standby = false;
    bool may_toggle = false;  ///< Power On may switch it off.
    Duration quiet_time{};    ///< How long nothing may follow Power On.
  };

  /// What unanswered reads of the status mean.
  enum class Silence { Expected, Standby, Offline };

  /// What a power command does next.
  enum class Step {
    Wait,     ///< For a transition to end.
    Arrived,  ///< Nothing.
    Send,
    Listen,  ///< An earlier Power On may still be at work, and another could undo it.
    Refuse,  ///< It can't be known what the command would do.
  };

  /// For so long after a command, readings of the old phase are ignored.
  static constexpr Duration kStaleTime = 10s;
  static constexpr Duration kLongestTransition = 120s;
  /// How long a display that is waking has for its first answer, from when it may be asked.
  static constexpr Duration kWakeTime = 10s;
  static constexpr Duration kSecondOffDelay = 2s;

  void configure(const Config& config) { config_ = config; }
  /// For `verify`, which finds out whether that is so. It holds only after Power Off.
  void assume_silent_standby(bool is_assumed) { is_silence_assumed_ = is_assumed; }

  // Events.

  /// A transition that contact_lost() has interrupted goes on.
  void port_opened(Time now);
  void contact_lost();
  /// Any answer at all.
  void heard(Time now);
  /// After heard(). Says whether the reading is believed.
  bool status_read(Phase phase, Time now);
  /// For each unanswered read. `is_line_sound` unless something else explains the silence.
  Silence status_unanswered(bool is_line_sound);
  /// Each after misses_needed() such reads. The first says whether that is believed.
  bool fell_into_standby(Time now);
  void fell_silent() { state_ = State::Unresponsive; }
  /// As the frame leaves, since the port may fail before its answer.
  void command_sent(bool to_on, Time now);
  void command_answered(protocol::Answer answer, Time now);
  /// For Power On among a user's raw bytes: as they leave, and again after their reply.
  void raw_power_on(Time now);
  /// In place of command_sent(), for Step::Listen.
  void listen(Time now);
  /// At deadline().
  void time_out();

  // Rules.

  State state() const { return state_; }
  bool is_on() const { return state_ == State::On; }
  bool is_off() const { return state_ == State::Standby || state_ == State::SilentStandby; }
  bool heading_on() const;
  bool heading_off() const;
  bool in_transition() const { return heading_on() || heading_off(); }
  /// Whether it counts as online, once its status has been asked for.
  bool counts_as_online() const;
  /// Whether Power On is worth trying while it is offline.
  bool may_hear_power_on() const { return state_ != State::Unreachable; }

  /// For a command that has only just read the status. `toggles` if it has no target of its own.
  Step step_towards(bool to_on, bool toggles, Time now) const;
  bool has_arrived(bool to_on) const { return to_on ? is_on() : is_off(); }
  /// How many reads in a row make silence. One that was answering gets more, as it may only be slow.
  int misses_needed() const { return state_ == State::On || state_ == State::Standby ? 6 : 3; }
  Time deadline() const { return in_transition() ? deadline_ : kNever; }
  /// Nothing is sent before then.
  Time quiet_until() const { return quiet_until_; }

  /// The two signs that it is silent in standby.
  bool has_woken_from_silence() const { return has_woken_; }
  bool fell_silent_after_off() const { return fell_silent_after_off_; }

 private:
  bool is_stale(Phase phase, Time now) const;

  Config config_;
  State state_ = State::Unreachable;
  State interrupted_ = State::Unknown;  ///< The transition that Unreachable goes back to.
  Time deadline_;
  Time quiet_until_;
  Time stale_until_;
  Time second_off_due_ = kNever;
  Time may_wake_until_;  ///< A Power On into silence may be at work until then, unless the display answers.
  bool commanded_on_ = false;
  bool is_silence_assumed_ = false;
  bool has_woken_ = false;
  bool fell_silent_after_off_ = false;
};

}  // namespace dell2mqtt::display
