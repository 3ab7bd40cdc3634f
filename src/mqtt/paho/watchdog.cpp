#include "mqtt/paho/watchdog.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::mqtt {
namespace {

constexpr Duration kBeforeDeafness = 900ms;
constexpr Duration kStallTime = 5ms;
constexpr int kMostNudges = 3;

}  // namespace

Duration Watchdog::heartbeat_interval(bool cures_deafness, Duration broker_keep_alive) {
  const auto needed = broker_keep_alive / 2;
  const bool is_rarer = needed == Duration() || needed > kBeforeDeafness;
  return cures_deafness && is_rarer ? kBeforeDeafness : needed;
}

Watchdog::Watchdog(loop::Loop& loop, Actions actions)
    : actions_(std::move(actions)),
      beat_(loop, [this] { beat(); }),
      stall_(loop, [this] { nudge(); }),
      late_(loop,
            [] { log::info("broker: no answer for {} s; no command runs until it answers", kLate / 1s); }),
      give_up_(loop, actions_.give_up) {}

void Watchdog::start(Duration heartbeat) {
  heartbeat_ = heartbeat;
  beat_.at(heartbeat > Duration() ? beat_.now() + heartbeat : kNever);
  answered();
}

/// No ping is sent while an answer is outstanding, so that none pile up, and Paho's keep-alive finds a dead
/// broker.
void Watchdog::beat() {
  beat_.after(heartbeat_);
  if (!is_waiting_) actions_.ping();
}

void Watchdog::asked() {
  if (std::exchange(is_waiting_, true)) return;
  due_ = std::min(due_, beat_.now());
  wait_for_answer();
}

void Watchdog::extend() {
  if (!is_waiting_) return;
  if (!is_late()) due_ = beat_.now();
  wait_for_answer();
}

void Watchdog::wait_for_answer() {
  late_.after(kLate);
  give_up_.after(kGiveUp);
}

bool Watchdog::answered() {
  const bool was_late = is_late();
  is_waiting_ = false;
  due_ = heartbeat_ > Duration() ? beat_.now() + heartbeat_ : kNever;
  late_.cancel();
  give_up_.cancel();
  return was_late;
}

void Watchdog::progressed(bool has_requests) {
  nudges_ = 0;
  stall_.at(has_requests ? stall_.now() + kStallTime : kNever);
}

void Watchdog::nudge() {
  if (++nudges_ < kMostNudges) stall_.after(kStallTime * (1 << (2 * nudges_)));
  actions_.nudge();
}

}  // namespace dell2mqtt::mqtt
