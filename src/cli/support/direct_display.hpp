#pragma once

#include <optional>

#include "dell2mqtt/bridge/display_runner.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::cli {

/// Speaks to one display with no broker, and waits for each answer. It reads only what it is asked to.
class DirectDisplay : private bridge::DisplayRunner {
 public:
  DirectDisplay(loop::Loop& loop, const config::Display& config);

  /// Every setting, if none is named. Both throw if the display is offline.
  display::Values read(const std::vector<const catalog::Setting*>& settings);
  display::Result write(display::Command command);

  using DisplayRunner::display;
  using DisplayRunner::drive;

 private:
  // Whatever happens, the caller looks again at what it is waiting for.
  void went_offline(const std::string& /*reason*/) override { loop_.stop(); }
  void publish_value(const catalog::Setting& /*setting*/) override { loop_.stop(); }
  void publish_state() override { loop_.stop(); }
  void publish_result(const display::Result& result) override;
  void offline_reason_changed() override {}
  void publish_signal() override {}
  void options_changed() override {}

  [[noreturn]] void throw_offline() const;

  loop::Loop& loop_;
  std::optional<display::Result> result_;
};

}  // namespace dell2mqtt::cli
