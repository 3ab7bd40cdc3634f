#include "dell2mqtt/display/presence.hpp"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/display/settling.hpp"

namespace dell2mqtt::display {
namespace {

using Cause = Absence::Cause;

/// So many reads in a row must fail before anything is concluded.
constexpr int kMisses = 3;
/// In silent standby, a network connection is replaced once in so many reads.
constexpr int kSilencesForEachConnection = 30;

}  // namespace

Presence::Presence(const catalog::Model& model, const Options& options, Listener& listener)
    : model_(model), options_(options), listener_(listener), identity_(model, options, listener) {}

void Presence::port_opened(std::string mismatch) {
  mismatch_ = std::move(mismatch);
  absence_.reset();
  power_ = {};
  silences_ = noises_ = serial_misses_ = 0;
  has_echo_ = has_matched_ = false;
  nameless_since_ = kNever;
}

void Presence::answered(Time now) {
  is_silent_ = has_echo_ = was_switched_off_ = false;
  silences_ = noises_ = 0;
  if (!mismatch_.empty() && !std::exchange(has_warned_of_mismatch_, true)) {
    listener_.warn(mismatch_ + "; the display answers all the same");
  }
  if (now < may_wake_until_ && !std::exchange(has_woken_, true)) {
    listener_.warn(
        "it answers since Power On, so it seems to be silent in standby; to have it online and OFF there, "
        "set silent_standby: true");
  }
}

Presence::Verdict Presence::unanswered(Heard heard, bool is_excused) {
  const bool is_noise = heard == Heard::OtherBytes;
  const bool means_standby = silence_means_standby();
  is_silent_ = true;
  has_matched_ = false;
  has_echo_ = heard == Heard::OnlyEcho;
  was_switched_off_ = was_switched_off_ || power_.heading_off();
  if (power_.in_transition() && (power_.heading_on() || !means_standby || is_noise)) {
    silences_ = noises_ = 0;
    return Verdict::Undecided;
  }
  if (is_excused) return Verdict::AskAgain;

  ++(is_noise ? noises_ : silences_);
  if (!means_standby) return silences_ + noises_ < kMisses ? Verdict::AskAgain : absent(diagnose());
  if (is_noise) silences_ = 0;
  if (silences_ < kMisses) return noises_ < kMisses ? Verdict::AskAgain : absent(diagnose());
  noises_ = 0;
  if (silences_ == kMisses + kSilencesForEachConnection) silences_ = kMisses;
  return Verdict::Standby;
}

bool Presence::silence_means_standby() const {
  return mismatch_.empty() && (options_.silent_standby || (has_woken_ && power_.heading_off()));
}

bool Presence::doubts_connection() const {
  return options_.silent_standby && silences_ % kSilencesForEachConnection == kMisses - 1;
}

void Presence::waking(Time now) {
  absence_.reset();
  power_ = {};
  may_wake_until_ = now + Power::kLongestTransition;
}

void Presence::give_up() { absent(diagnose()); }

Presence::Verdict Presence::identify(const catalog::Value& serial_number, bool was_lost, Phase phase,
                                     Time now) {
  const auto match = identity_.match(serial_number);
  const bool is_on = phase == Phase::On || phase == Phase::Unknown;
  has_matched_ = match == Identity::Match::Same;
  serial_misses_ = was_lost ? std::min(serial_misses_ + 1, kMisses) : 0;
  nameless_since_ = is_on && !has_matched_ ? std::min(nameless_since_, now) : kNever;

  if (has_matched_) return Verdict::Believe;
  if (match == Identity::Match::Other) {
    return absent({Cause::Identity,
                   fmt::format("another unit answers: its serial number is {}, and serial_number is {}",
                               serial_number_in(serial_number), options_.serial_number)});
  }
  if (was_lost && serial_misses_ < kMisses) return Verdict::AskAgain;
  if (!is_on) return Verdict::Believe;
  // It may have only just come on.
  if (now < nameless_since_ + std::max(Settling::kUsualTime, model_.power().busy)) return Verdict::AskAgain;
  return absent({Cause::Identity,
                 fmt::format("the display is on but gives no serial number, so it can't be told to be {}; if "
                             "it has none, take serial_number out",
                             options_.serial_number)});
}

Absence Presence::diagnose() const {
  if (!mismatch_.empty()) return {Cause::Port, "no answer: " + mismatch_};
  const auto no_answer = fmt::format("no answer at {} baud", options_.baud);
  if (noises_ > silences_) {
    return {Cause::Noise, no_answer + ", only bytes that are no reply; check the baud rate and the model"};
  }
  const auto* const if_standby = "; if it is in standby and silent there, set silent_standby: true";
  if (was_switched_off_) return {Cause::Silence, no_answer + if_standby};
  const auto* const hint = has_woken_ ? if_standby : "";
  if (has_echo_) {
    return {Cause::Echo, no_answer +
                             ", only the echo of each request; the cable or the adapter joins pins 2 and 3, "
                             "or a serial server echoes" +
                             hint};
  }
  if (model_.cable.empty()) return {Cause::Silence, no_answer + hint};
  return {Cause::Silence, fmt::format("{}; the {} needs {}{}", no_answer, model_.name, model_.cable, hint)};
}

Presence::Verdict Presence::absent(Absence absence) {
  absence_ = std::move(absence);
  return Verdict::Absent;
}

}  // namespace dell2mqtt::display
