#include "dell2mqtt/display/power.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

/// 0 on the old side, 1 on the way, 2 on arrival.
int progress(Phase phase, bool to_on) {
  if (phase == (to_on ? Phase::On : Phase::Off)) return 2;
  return phase == (to_on ? Phase::WarmingUp : Phase::Cooling) ? 1 : 0;
}

}  // namespace

Phase phase_from(const catalog::Value& status) {
  const auto* label = std::get_if<std::string>(&status);
  if (!label) return Phase::Unknown;
  if (*label == "on") return Phase::On;
  if (*label == "warming_up") return Phase::WarmingUp;
  return *label == "cooling" ? Phase::Cooling : Phase::Off;
}

bool Power::observe(Phase phase, Time now) {
  if (transition_) {
    if (phase != Phase::On && phase != Phase::Unknown) transition_->second_off_due = kNever;
    transition_->wants_second_off = phase == Phase::On && now >= transition_->second_off_due;
    if (phase == Phase::Unknown) return false;
  }
  const auto reached = std::max(1, progress(phase_, commanded_on_));
  if (now < stale_until_ && progress(phase, commanded_on_) < reached) return false;

  phase_ = phase;
  const bool to_on = phase == Phase::WarmingUp;
  if (!to_on && phase != Phase::Cooling) {
    transition_.reset();
  } else if (!transition_ || transition_->to_on != to_on) {
    transition_ = {to_on, now + kLongestTransition};
  }
  return true;
}

void Power::command(bool to_on, bool acknowledged, Time now) {
  if (acknowledged) phase_ = to_on ? Phase::WarmingUp : Phase::Cooling;
  transition_ = {to_on, now + kLongestTransition, to_on ? kNever : now + kSecondOffDelay};
  commanded_on_ = to_on;
  stale_until_ = now + kStaleTime;
}

void Power::second_off_sent(Time now) {
  transition_ = {false, transition_->ends};
  stale_until_ = now + kStaleTime;
}

}  // namespace dell2mqtt::display
