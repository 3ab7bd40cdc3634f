#pragma once

#include <string_view>

#include "dell2mqtt/loop/loop.hpp"

namespace dell2mqtt::cli {

/// Tells systemd that the service is ready, and from then on that its loop still turns. Outside a unit of
/// Type=notify it does nothing.
class Systemd {
 public:
  explicit Systemd(loop::Loop& loop);
  static void notify(std::string_view state);

 private:
  void feed_watchdog();

  Duration interval_{};
  loop::Timer timer_;
};

}  // namespace dell2mqtt::cli
