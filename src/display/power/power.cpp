#include "dell2mqtt/display/power.hpp"

#include <utility>

namespace dell2mqtt::display {

Phase phase_from(const catalog::Value& status) {
  const auto* label = std::get_if<std::string>(&status);
  if (!label) return Phase::Unknown;
  if (*label == "on") return Phase::On;
  if (*label == "warming_up") return Phase::WarmingUp;
  return *label == "cooling" ? Phase::Cooling : Phase::Off;
}

bool Power::heading_on() const {
  return state_ == State::Waking || state_ == State::SwitchingOn || state_ == State::WarmingUp;
}

bool Power::heading_off() const {
  return state_ == State::SwitchingOff || state_ == State::StillOn || state_ == State::Cooling;
}

bool Power::counts_as_online() const {
  return state_ != State::Unreachable && state_ != State::Unresponsive && state_ != State::Waking;
}

void Power::port_opened(Time now) {
  if (state_ == State::Unreachable) state_ = now < deadline_ ? interrupted_ : State::Unknown;
}

void Power::contact_lost() {
  if (state_ == State::Unreachable) return;
  interrupted_ = in_transition() ? state_ : State::Unknown;
  state_ = State::Unreachable;
}

void Power::heard(Time now) {
  const auto may_wake_until = std::exchange(may_wake_until_, {});
  has_woken_ = has_woken_ || now < may_wake_until;
  fell_silent_after_off_ = false;
  if (state_ == State::Unresponsive) state_ = State::Unknown;
  if (state_ != State::Waking) return;
  state_ = State::SwitchingOn;
  deadline_ = now + kLongestTransition;
}

/// A reading is stale if it goes back on the last command, or on the arrival that has been seen since.
bool Power::is_stale(Phase phase, Time now) const {
  if (now >= stale_until_ || phase == (commanded_on_ ? Phase::On : Phase::Off)) return false;
  return has_arrived(commanded_on_) || phase != (commanded_on_ ? Phase::WarmingUp : Phase::Cooling);
}

bool Power::status_read(Phase phase, Time now) {
  if (state_ == State::SwitchingOff && phase == Phase::On && now >= second_off_due_) state_ = State::StillOn;
  if (is_stale(phase, now) || (phase == Phase::Unknown && in_transition())) return false;

  const bool sets_out = phase == Phase::WarmingUp ? !heading_on() : phase == Phase::Cooling && !heading_off();
  if (phase == Phase::Off) has_woken_ = false;
  if (sets_out) deadline_ = now + kLongestTransition;
  switch (phase) {
    case Phase::Unknown: state_ = State::Unknown; break;
    case Phase::Off: state_ = State::Standby; break;
    case Phase::WarmingUp: state_ = State::WarmingUp; break;
    case Phase::On: state_ = State::On; break;
    case Phase::Cooling: state_ = State::Cooling; break;
  }
  return true;
}

Power::Silence Power::status_unanswered(bool is_line_sound) {
  fell_silent_after_off_ = fell_silent_after_off_ || heading_off();
  if (heading_on()) return Silence::Expected;
  const bool is_silent_there = config_.is_silent_in_standby ||
                               ((has_woken_ || is_silence_assumed_) && heading_off()) ||
                               (is_silence_assumed_ && state_ == State::SilentStandby);
  if (is_line_sound && is_silent_there) return Silence::Standby;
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
  if (state_ == State::Unknown && (toggles || config_.may_toggle)) return Step::Refuse;
  return to_on && config_.may_toggle && now < may_wake_until_ ? Step::Listen : Step::Send;
}

void Power::command_sent(bool to_on, Time now) {
  commanded_on_ = to_on;
  stale_until_ = now + kStaleTime;
  if (state_ == State::StillOn) {
    state_ = State::SwitchingOff;
    second_off_due_ = kNever;
    return;
  }
  deadline_ = now + kLongestTransition;
  if (!to_on) {
    state_ = State::SwitchingOff;
    second_off_due_ = now + kSecondOffDelay;
    return;
  }
  quiet_until_ = now + config_.quiet_time;
  if (state_ == State::Unresponsive) {
    may_wake_until_ = deadline_;
    listen(quiet_until_);
  } else {
    state_ = State::SwitchingOn;
  }
}

void Power::listen(Time now) {
  state_ = state_ == State::Unresponsive ? State::Waking : State::SwitchingOn;
  deadline_ = state_ == State::Waking ? now + kWakeTime : may_wake_until_;
}

/// The times count from here, as the display may have taken the command only now.
void Power::command_answered(protocol::Answer answer, Time now) {
  if (commanded_on_) quiet_until_ = now + config_.quiet_time;
  if (answer == protocol::Answer::Done || answer == protocol::Answer::Lost) {
    stale_until_ = now + kStaleTime;
    if (second_off_due_ != kNever) second_off_due_ = now + kSecondOffDelay;
  } else {
    state_ = State::Unknown;
    stale_until_ = {};
  }
}

void Power::raw_power_on(Time now) {
  if (is_off()) command_sent(true, now);
  quiet_until_ = now + config_.quiet_time;
}

void Power::time_out() { state_ = state_ == State::Waking ? State::Unresponsive : State::Unknown; }

}  // namespace dell2mqtt::display
