#pragma once

#include <optional>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::display {

enum class Phase { Unknown, Off, WarmingUp, On, Cooling };

Phase phase_from(const catalog::Value& status);

/// Follows a display through its power phases, and knows which status readings to disbelieve.
class Power {
 public:
  static constexpr Duration kStaleTime = 10s;
  static constexpr Duration kLongestTransition = 120s;
  /// A display that still reads on this long after Power Off may be asking for a second one.
  static constexpr Duration kSecondOffDelay = 2s;

  Phase phase() const { return phase_; }
  bool is_on() const { return phase_ == Phase::On && !transition_; }
  bool in_transition() const { return transition_.has_value(); }
  bool heading_on() const { return transition_ && transition_->to_on; }
  bool heading_off() const { return transition_ && !transition_->to_on; }
  Time transition_ends() const { return transition_ ? transition_->ends : kNever; }

  /// Takes a status reading, unless it is stale.
  bool observe(Phase phase, Time now);
  /// A power command went out. Without an acknowledgement it may or may not have arrived.
  void command(bool to_on, bool acknowledged, Time now);
  void give_up_transition() { transition_.reset(); }

  /// Whether every reading since Power Off has said on, the last of them kSecondOffDelay or more after it.
  bool wants_second_off() const { return heading_off() && transition_->wants_second_off; }
  void second_off_sent(Time now);

 private:
  struct Transition {
    bool to_on;
    Time ends;
    Time second_off_due = kNever;
    bool wants_second_off = false;
  };

  Phase phase_ = Phase::Unknown;
  std::optional<Transition> transition_;
  bool commanded_on_ = false;
  Time stale_until_;
};

}  // namespace dell2mqtt::display
