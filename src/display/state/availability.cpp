#include "dell2mqtt/display/availability.hpp"

#include <utility>

namespace dell2mqtt::display {
namespace {

/// A reason may quote a server's message, which can differ each time.
constexpr std::size_t kMostReasonsLogged = 8;

}  // namespace

void Availability::come_online() {
  if (std::exchange(state_, State::Online) == State::Online) return;
  logged_.clear();
  listener_.went_online();
}

void Availability::go_offline(const OfflineReason& offline) {
  const bool is_new = logged_.size() < kMostReasonsLogged && logged_.insert(offline.reason).second;
  const bool has_changed = std::exchange(reason_, offline).reason != offline.reason;
  if (std::exchange(state_, State::Offline) != State::Offline) {
    ++counters_.outages;
    listener_.went_offline(offline.reason);
    return;
  }
  if (is_new) listener_.warn("still offline: " + offline.reason);
  if (has_changed) listener_.offline_reason_changed();
}

void Availability::stop(const std::string& reason) {
  state_ = State::Offline;
  reason_ = {OfflineReason::Cause::Port, reason};
}

}  // namespace dell2mqtt::display
