#include "cli/support/direct_display.hpp"

#include <fmt/core.h>

namespace dell2mqtt::cli {
namespace {

display::Options without_polls(const config::Display& config) {
  auto options = bridge::DisplayRunner::options_for(config);
  options.polls = false;
  return options;
}

}  // namespace

DirectDisplay::DirectDisplay(loop::Loop& loop, const config::Display& config)
    : DisplayRunner(loop, config, without_polls(config)), loop_(loop) {}

display::Values DirectDisplay::read(const std::vector<const catalog::Setting*>& settings) {
  // The status first, so that even a read of nothing readable shows whether the display is there.
  get(config().unit.model->status());
  if (settings.empty()) get_all();
  for (const auto* setting : settings) get(*setting);
  while (display().is_getting()) loop_.run();
  if (display().counters().outages > 0) throw_offline();

  if (settings.empty()) return display::state_of(display().store());
  display::Values values;
  for (const auto* setting : settings) values.emplace_back(setting->key, display().store().shown(*setting));
  return values;
}

display::Result DirectDisplay::write(display::Command command) {
  submit(std::move(command));
  while (!result_) loop_.run();
  if (result_->failure && result_->failure->code == display::Code::Offline) throw_offline();
  return *std::exchange(result_, {});
}

void DirectDisplay::publish_result(const display::Result& result) {
  result_ = result;
  loop_.stop();
}

void DirectDisplay::throw_offline() const {
  const auto& reason = display().offline_reason().reason;
  const auto* hint =
      reason == link::kPortBusy
          ? ". To go through its bridge, give get or set the display's id in place of --port and --model"
          : "";
  throw std::runtime_error(fmt::format("{}: {}{}", link::to_string(config().port), reason, hint));
}

}  // namespace dell2mqtt::cli
