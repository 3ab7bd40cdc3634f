#pragma once

#include <map>

#include "dell2mqtt/bridge/feedback.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::bridge {

/// Stands between a display's commands and the display, with a Feedback for each topic that has lately been
/// published. A null setting stands for the state topic. It does no I/O and reads no clock.
class FeedbackGuard {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void run(display::Command command) = 0;
    virtual void publish_again(const catalog::Setting* setting) = 0;
    virtual void loop_found(const catalog::Setting* setting) = 0;
  };

  FeedbackGuard(const display::Display& display, Listener& listener)
      : display_(display), listener_(listener) {}

  /// With the display's present value. It calls no listener.
  void published(const catalog::Setting* setting, Time now);
  void take(display::Command command, std::string_view payload, Time now);
  /// Runs whatever it holds.
  void release();
  void tick(Time now);
  /// After each call, call tick() at this time.
  Time wake_at() const;

 private:
  void act(const catalog::Setting* setting, Feedback::Actions actions);

  const display::Display& display_;
  Listener& listener_;
  std::map<const catalog::Setting*, Feedback> topics_;
};

}  // namespace dell2mqtt::bridge
