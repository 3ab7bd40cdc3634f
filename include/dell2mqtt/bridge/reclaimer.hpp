#pragma once

#include "dell2mqtt/bridge/displays.hpp"

namespace dell2mqtt::bridge {

/// Before a reload or a stop ends a display, has `verify` put it back and let go of it.
class Reclaimer {
 public:
  Reclaimer(loop::Loop& loop, Displays& displays) : displays_(displays), timer_(loop, [this] { look(); }) {}

  /// Calls `then` once no display that `configured` would end is reserved, or at `until`. That is usually at
  /// once. `configured` must last as long, and a later call takes the place of this one.
  void reclaim(const std::vector<config::Display>& configured, std::string reason, Time until,
               std::function<void()> then);

 private:
  std::string look();

  Displays& displays_;
  loop::Timer timer_;
  const std::vector<config::Display>* configured_ = nullptr;
  std::string reason_;
  Time until_;
  std::function<void()> then_;
};

}  // namespace dell2mqtt::bridge
