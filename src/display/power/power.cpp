#include "dell2mqtt/display/power.hpp"

namespace dell2mqtt::display {

Phase phase_from(const catalog::Value& status) {
  const auto* label = std::get_if<std::string>(&status);
  if (!label) return Phase::Unknown;
  if (*label == "on") return Phase::On;
  if (*label == "warming_up") return Phase::WarmingUp;
  return *label == "cooling" ? Phase::Cooling : Phase::Off;
}

bool Power::heading_on() const {
  return state() == State::Waking || state() == State::SwitchingOn || state() == State::WarmingUp;
}

bool Power::heading_off() const { return in_transition() && !heading_on(); }

bool Power::counts_as_online() const {
  return state() != State::Unreachable && state() != State::Unresponsive && state() != State::Waking;
}

void Power::port_opened(Time now) {
  if (state() != State::Unreachable) return;
  const auto interrupted = std::get<Unreachable>(state_).interrupted;
  if (interrupted && now < interrupted->deadline) {
    state_ = *interrupted;
  } else {
    state_ = State::Unknown;
  }
}

void Power::contact_lost() {
  if (in_transition()) {
    state_ = Unreachable{std::get<Transition>(state_)};
  } else if (state() != State::Unreachable) {
    state_ = Unreachable{};
  }
}

void Power::heard(Time now) {
  if (now < since_last_answer_.may_wake_until) has_woken_from_silence_ = true;
  since_last_answer_ = {};
  if (state() == State::Unresponsive) state_ = State::Unknown;
  if (state() == State::Waking) state_ = Transition{State::SwitchingOn, now + kLongestTransition};
}

/// Soon after a command, a reading is stale if it shows the old phase, or an earlier one than was last read.
bool Power::is_stale(Phase phase, Time now) const {
  const bool to_on = last_command_.to_on;
  if (now >= last_command_.stale_until || phase == (to_on ? Phase::On : Phase::Off)) return false;
  return has_arrived(to_on) || phase != (to_on ? Phase::WarmingUp : Phase::Cooling);
}

bool Power::status_read(Phase phase, Time now) {
  if (state() == State::SwitchingOff && phase == Phase::On &&
      now >= std::get<Transition>(state_).second_off_due) {
    state_ = Transition{State::StillOn, deadline()};
  }
  if (is_stale(phase, now) || (phase == Phase::Unknown && in_transition())) return false;

  if (phase == Phase::Off) has_woken_from_silence_ = false;
  const auto new_deadline = now + kLongestTransition;
  switch (phase) {
    case Phase::Unknown: state_ = State::Unknown; break;
    case Phase::Off: state_ = State::Standby; break;
    case Phase::On: state_ = State::On; break;
    case Phase::WarmingUp:
      state_ = Transition{State::WarmingUp, heading_on() ? deadline() : new_deadline};
      break;
    case Phase::Cooling:
      state_ = Transition{State::Cooling, heading_off() ? deadline() : new_deadline};
      break;
  }
  return true;
}

Power::Silence Power::status_unanswered(bool is_line_sound) {
  if (heading_off()) since_last_answer_.fell_silent_after_off = true;
  if (heading_on()) return Silence::Expected;
  const bool means_standby = config_.is_silent_in_standby ||
                             ((has_woken_from_silence_ || is_silent_standby_assumed_) && heading_off()) ||
                             (is_silent_standby_assumed_ && state() == State::SilentStandby);
  if (is_line_sound && means_standby) return Silence::Standby;
  return heading_off() ? Silence::Expected : Silence::Offline;
}

bool Power::fell_into_standby(Time now) {
  if (is_stale(Phase::Off, now)) return false;
  state_ = State::SilentStandby;
  return true;
}

Power::Step Power::step_towards(bool to_on, bool toggles, Time now) const {
  if (in_transition()) return Step::Wait;
  if (has_arrived(to_on)) return Step::Arrived;
  if (state() == State::Unknown && (toggles || config_.may_toggle)) return Step::Refuse;
  return to_on && config_.may_toggle && now < since_last_answer_.may_wake_until ? Step::Listen : Step::Send;
}

void Power::command_sent(bool to_on, Time now) {
  last_command_.to_on = to_on;
  last_command_.stale_until = now + kStaleTime;
  if (state() == State::StillOn) {
    // This is the second Power Off, and there is no third.
    state_ = Transition{State::SwitchingOff, deadline()};
    return;
  }
  const auto new_deadline = now + kLongestTransition;
  if (!to_on) {
    state_ = Transition{State::SwitchingOff, new_deadline, now + kSecondOffDelay};
    return;
  }
  last_command_.quiet_until = now + config_.quiet_time;
  if (state() == State::Unresponsive) {
    since_last_answer_.may_wake_until = new_deadline;
    listen(quiet_until());
  } else {
    state_ = Transition{State::SwitchingOn, new_deadline};
  }
}

void Power::listen(Time now) {
  state_ = state() == State::Unresponsive ? Transition{State::Waking, now + kWakeTime}
                                          : Transition{State::SwitchingOn, since_last_answer_.may_wake_until};
}

/// The waits start again, since the display may have taken the command only now.
void Power::command_answered(protocol::Answer answer, Time now) {
  if (last_command_.to_on) last_command_.quiet_until = now + config_.quiet_time;
  if (answer != protocol::Answer::Done && answer != protocol::Answer::Lost) {
    state_ = State::Unknown;
    last_command_.stale_until = {};
    return;
  }
  last_command_.stale_until = now + kStaleTime;
  auto* transition = std::get_if<Transition>(&state_);
  if (transition && transition->second_off_due != kNever) transition->second_off_due = now + kSecondOffDelay;
}

void Power::raw_power_on(Time now) {
  if (is_off()) command_sent(true, now);
  last_command_.quiet_until = now + config_.quiet_time;
}

void Power::time_out() { state_ = state() == State::Waking ? State::Unresponsive : State::Unknown; }

}  // namespace dell2mqtt::display
