#pragma once

#include <optional>
#include <variant>

#include "dell2mqtt/catalog/model.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::display {

/// What a status reading says.
enum class Phase { Unknown, Off, WarmingUp, On, Cooling };
Phase phase_from(const catalog::Value& status);

/// What to make of one read of the status.
enum class StatusVerdict {
  Believe,    ///< The reply is our display's status.
  Standby,    ///< No reply came, which for this display means standby.
  AskAgain,   ///< Read the status again at once.
  Undecided,  ///< The display is switching on or off, and may be silent meanwhile.
  Offline,
};

/// The rules of power and standby, as one state machine. src/display/power/README.md draws it.
class Power {
 public:
  enum class State {
    Unreachable,    ///< Offline, and nothing may be sent: no port, garbled bytes, or another unit.
    Unknown,        ///< The port has just opened, or the display gives no status.
    On,             ///< The status reads on.
    Standby,        ///< The status reads off.
    SilentStandby,  ///< The display doesn't answer, which for this one means standby.
    Unresponsive,   ///< Offline, since the display doesn't answer. It may still hear Power On.
    // The rest are transitions, which have a deadline.
    Waking,        ///< Still offline, and Power On has been sent.
    SwitchingOn,   ///< Power On has been sent, and no reading shows it yet.
    WarmingUp,     ///< The status reads warming up.
    SwitchingOff,  ///< Power Off has been sent, and no reading shows it yet.
    StillOn,       ///< The status reads on well after Power Off, so the display may want a second one.
    Cooling,       ///< The status reads cooling.
  };

  /// From the model and the configuration.
  struct Config {
    bool is_silent_in_standby = false;
    bool may_toggle = false;  ///< Power On may switch the display off.
    Duration quiet_time{};    ///< How long nothing may be sent after Power On.
  };

  /// What unanswered reads of the status mean.
  enum class Silence { Expected, Standby, Offline };

  /// What a power command does next.
  enum class Step {
    Wait,     ///< Wait for the present transition to end.
    Arrived,  ///< The display is already in the wanted state.
    Send,
    Listen,  ///< Wait for an earlier Power On, which may still take effect. Another could undo it.
    Refuse,  ///< The command may toggle, and the present state is unknown.
  };

  /// For this long after a command, readings of the old phase are ignored.
  static constexpr Duration kStaleTime = 10s;
  static constexpr Duration kLongestTransition = 120s;
  /// How long a waking display has for its first answer, once the quiet time is over.
  static constexpr Duration kWakeTime = 10s;
  static constexpr Duration kSecondOffDelay = 2s;

  void configure(const Config& config) { config_ = config; }
  /// Takes silence after Power Off for standby. `verify` uses this to find out whether that is true.
  void assume_silent_standby(bool is_assumed) { is_silent_standby_assumed_ = is_assumed; }

  // Events.

  /// Resumes the transition that contact_lost() interrupted, if its deadline hasn't passed.
  void port_opened(Time now);
  void contact_lost();
  /// The display has answered something.
  void heard(Time now);
  /// Call it after heard(). Returns whether the reading is believed.
  bool status_read(Phase phase, Time now);
  /// Call it for each unanswered read. `is_line_sound` is false if something else explains the silence.
  Silence status_unanswered(bool is_line_sound);
  /// One of these two follows misses_needed() unanswered reads. The first returns whether it is believed.
  bool fell_into_standby(Time now);
  void fell_silent() { state_ = State::Unresponsive; }
  /// Call it as the frame is sent, since the port may fail before the answer comes.
  void command_sent(bool to_on, Time now);
  void command_answered(protocol::Answer answer, Time now);
  /// A user's raw bytes contain Power On. Call it as they are sent, and again after their reply.
  void raw_power_on(Time now);
  /// Takes the place of command_sent() for Step::Listen.
  void listen(Time now);
  /// Call it at deadline().
  void time_out();

  // Rules.

  State state() const {
    if (const auto* steady = std::get_if<State>(&state_)) return *steady;
    return in_transition() ? std::get<Transition>(state_).state : State::Unreachable;
  }
  bool is_on() const { return state() == State::On; }
  bool is_off() const { return state() == State::Standby || state() == State::SilentStandby; }
  bool heading_on() const;
  bool heading_off() const;
  bool in_transition() const { return std::holds_alternative<Transition>(state_); }
  /// Meaningful once the status has been asked for.
  bool counts_as_online() const;
  /// Whether Power On is worth trying while the display is offline.
  bool may_hear_power_on() const { return state() != State::Unreachable; }
  /// Call it right after a read of the status. `toggles` is true for a command that names no target.
  Step step_towards(bool to_on, bool toggles, Time now) const;
  bool has_arrived(bool to_on) const { return to_on ? is_on() : is_off(); }
  /// How many unanswered reads in a row count as silence. A display that was answering may only be slow.
  int misses_needed() const { return is_on() || state() == State::Standby ? 6 : 3; }
  Time deadline() const { return in_transition() ? std::get<Transition>(state_).deadline : kNever; }
  /// Nothing may be sent before this time.
  Time quiet_until() const { return last_command_.quiet_until; }
  /// These two are signs that the display is silent in standby.
  bool has_woken_from_silence() const { return has_woken_from_silence_; }
  bool fell_silent_after_off() const { return since_last_answer_.fell_silent_after_off; }

 private:
  /// The six states from Waking to Cooling.
  struct Transition {
    State state;
    Time deadline;
    Time second_off_due = kNever;  ///< From then on, a reading of on turns SwitchingOff into StillOn.
  };
  struct Unreachable {
    std::optional<Transition> interrupted;
  };

  /// Outlasts its transition, since a stale reading may follow the first true one.
  struct LastCommand {
    bool to_on = false;
    Time stale_until;
    Time quiet_until;
  };
  /// Outlasts every change of state, until the display answers.
  struct SinceLastAnswer {
    Time may_wake_until;  ///< Until then, a Power On that was sent into the silence may still take effect.
    bool fell_silent_after_off = false;
  };

  bool is_stale(Phase phase, Time now) const;

  Config config_;
  bool is_silent_standby_assumed_ = false;
  /// A plain State is one of the five from Unknown to Unresponsive, which have no data.
  std::variant<Unreachable, State, Transition> state_{Unreachable{}};
  LastCommand last_command_;
  SinceLastAnswer since_last_answer_;
  bool has_woken_from_silence_ = false;
};

}  // namespace dell2mqtt::display
