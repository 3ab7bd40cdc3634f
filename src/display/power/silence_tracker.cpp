#include "display/power/silence_tracker.hpp"

#include <utility>

#include <fmt/core.h>

namespace dell2mqtt::display {
namespace {

/// In silent standby, a network connection is replaced after 2 unanswered reads, and then after every 30.
constexpr int kSilencesOnFirstConnection = 2;
constexpr int kSilencesForEachConnection = 30;
/// A program that is started again and again has another process id each time.
constexpr std::size_t kMostLineWarnings = 8;

}  // namespace

void SilenceTracker::port_opened(std::string mismatch) {
  mismatch_ = std::move(mismatch);
  silences_ = noises_ = closed_connections_ = 0;
  has_echo_ = has_lost_connection_ = false;
  stalled_until_ = {};
  connection_made();
}

bool SilenceTracker::needs_second_answer() {
  return std::exchange(is_first_request_, false) && options_.link_kind != LinkKind::Port &&
         (is_silent_ || !has_answered_);
}

void SilenceTracker::answered(Time now) {
  has_answered_ = true;
  is_silent_ = has_echo_ = has_lost_connection_ = false;
  silences_ = noises_ = closed_connections_ = 0;
  stalled_until_ = {};
  const auto warn_once = [this](const std::string& text) {
    if (warnings_.size() < kMostLineWarnings && warnings_.insert(text).second) listener_.warn(text);
  };
  if (!mismatch_.empty()) warn_once(mismatch_ + "; the display answers all the same");
  if (!other_reader_.empty()) warn_once(other_reader_);

  const bool was_known_to_wake = power_.has_woken_from_silence();
  power_.heard(now);
  if (!was_known_to_wake && power_.has_woken_from_silence() && !options_.silent_standby) {
    listener_.warn(
        "it answers since Power On, so it seems to be silent in standby; to have it online and OFF there, "
        "set silent_standby: true");
  }
}

StatusVerdict SilenceTracker::unanswered(Heard heard, bool is_excused, Time now) {
  const bool is_noise = heard == Heard::OtherBytes;
  is_silent_ = true;
  has_echo_ = heard == Heard::OnlyEcho;
  const auto meaning = power_.status_unanswered(mismatch_.empty() && other_reader_.empty());
  if (meaning == Power::Silence::Expected || (is_noise && power_.in_transition())) {
    silences_ = noises_ = 0;
    return StatusVerdict::Undecided;
  }
  if (is_excused) return StatusVerdict::AskAgain;

  ++(is_noise ? noises_ : silences_);
  const bool means_standby = meaning == Power::Silence::Standby;
  if (is_noise && means_standby) silences_ = 0;
  if (now < stalled_until_) return StatusVerdict::AskAgain;
  const auto needed = power_.misses_needed();
  if (!means_standby) return silences_ + noises_ < needed ? StatusVerdict::AskAgain : StatusVerdict::Offline;
  if (silences_ < needed) return noises_ < needed ? StatusVerdict::AskAgain : StatusVerdict::Offline;
  noises_ = 0;
  if (silences_ == needed + kSilencesForEachConnection) silences_ = needed;
  return StatusVerdict::Standby;
}

bool SilenceTracker::excuses_lost_connection() { return !std::exchange(has_lost_connection_, true); }

bool SilenceTracker::needs_new_connection() const {
  return options_.silent_standby && silences_ % kSilencesForEachConnection == kSilencesOnFirstConnection;
}

OfflineReason SilenceTracker::diagnose() const {
  using Cause = OfflineReason::Cause;
  if (!other_reader_.empty()) return {Cause::OtherReader, other_reader_};
  if (listener_.is_undelivered())
    return {Cause::Port,
            "the network doesn't deliver our requests; check the far end's power and its network"};
  if (!mismatch_.empty()) return {Cause::Port, "no answer: " + mismatch_};
  const auto no_answer = fmt::format("no answer at {} baud", options_.baud);
  if (noises_ > silences_) {
    return {Cause::Noise, no_answer + ", only bytes that are no reply; check the baud rate and the model" +
                              (options_.link_kind == LinkKind::RawServer
                                   ? ", and that the server sends no heartbeat of its own"
                                   : "")};
  }
  const auto* const if_standby = "; if it is in standby and silent there, set silent_standby: true";
  if (closed_connections_ > 1 && !power_.fell_silent_after_off()) {
    return {Cause::Silence, no_answer +
                                ", and the server closed the connection after each request; check that it "
                                "reaches its own port, and then the display's power and its cable"};
  }
  if (power_.fell_silent_after_off()) return {Cause::Silence, no_answer + if_standby};
  const auto* const hint = power_.has_woken_from_silence() ? if_standby : "";
  if (has_echo_) {
    return {Cause::LineEcho,
            no_answer +
                ", only the echo of each request; the cable or the adapter joins pins 2 and 3, "
                "or a serial server echoes" +
                hint};
  }
  return {Cause::Silence, no_answer + likely_causes() + hint};
}

std::string SilenceTracker::likely_causes() const {
  if (options_.link_kind == LinkKind::Network) return "; is the display on?";
  std::string text;
  if (has_answered_) {
    text = options_.link_kind == LinkKind::Port
               ? ", though there was one before; check the display's power and its cable"
               : ", though there was one before; check the display's power, its cable and the serial server";
  } else if (!model_.cable.empty()) {
    text = fmt::format("; the {} needs {}, and mains power", model_.name, model_.cable);
  }
  if (options_.link_kind == LinkKind::RawServer)
    text += "; the server's port must have that speed, 8N1 and no flow control";
  return text;
}

}  // namespace dell2mqtt::display
