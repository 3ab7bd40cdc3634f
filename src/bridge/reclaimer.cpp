#include "dell2mqtt/bridge/reclaimer.hpp"

#include <utility>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::bridge {

void Reclaimer::reclaim(const std::vector<config::Display>& configured, std::string reason, Time until,
                        std::function<void()> then) {
  configured_ = &configured;
  reason_ = std::move(reason);
  until_ = until;
  then_ = std::move(then);
  if (const auto id = look(); !id.empty())
    log::info("{}: waiting for verify to put it back, since {}", id, reason_);
}

/// Gives the display that it still waits for.
std::string Reclaimer::look() {
  auto id = displays_.reclaim(*configured_, reason_);
  if (!id.empty() && timer_.now() < until_) {
    timer_.after(50ms);
    return id;
  }
  timer_.cancel();
  std::exchange(then_, {})();
  return {};
}

}  // namespace dell2mqtt::bridge
