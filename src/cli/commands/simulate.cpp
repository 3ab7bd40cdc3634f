#include <algorithm>

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/loop/input.hpp"
#include "dell2mqtt/protocol/secret_mask.hpp"
#include "dell2mqtt/report/file.hpp"
#include "dell2mqtt/simulator/console.hpp"

namespace dell2mqtt::cli {
namespace {

Duration read_time(const std::string& text, std::string_view flag) {
  const auto time = parse_duration(text);
  if (!time) throw UsageError(fmt::format("{} takes a time such as 2, 0.5 or 500ms", flag));
  return *time;
}

simulator::Placement place(const SimulateOptions& options, unsigned index) {
  simulator::Placement placement;
  if (!options.link.empty()) {
    placement.link = options.count > 1 ? options.link + std::to_string(index + 1) : options.link;
  }
  if (options.listen.empty()) return placement;

  auto text = options.listen.find(':') == std::string::npos ? placement.tcp_host + ':' + options.listen
                                                            : options.listen;
  const bool any_port = text.ends_with(":0");
  const auto endpoint = parse_endpoint(any_port ? text.substr(0, text.size() - 2) : text, 1);
  if (!endpoint || endpoint->port + options.count > 0x10000) {
    throw UsageError("--tcp takes PORT or ADDRESS:PORT");
  }
  placement.tcp_host = endpoint->host;
  placement.tcp_port = any_port ? 0 : endpoint->port + index;
  return placement;
}

const catalog::Model& choose_model(catalog::Catalog& catalog, const SimulateOptions& options,
                                   const std::optional<report::Report>& report) {
  if (!options.model.empty()) return catalog.get(options.model);
  if (!report) throw UsageError("simulate needs a MODEL, or --replay and a report");
  if (std::ranges::count(catalog.ids(), report->model) == 0) {
    throw UsageError(fmt::format(
        R"({}: its model "{}" isn't known here; give --models-dir, or a MODEL with the same protocol)",
        options.replay, report->model));
  }
  return catalog.get(report->model);
}

void narrate(simulator::PacedDisplay& display, const std::string& prefix) {
  display.device().on_change = [prefix](const catalog::Setting& setting, const catalog::Value& value) {
    say(prefix + (setting.has_state() ? "changed " + setting.key + ' ' + catalog::to_text(value)
                                      : "pressed " + setting.key));
  };
  if (!log::enabled(log::Level::Trace)) return;
  display.on_request = [prefix, &model = display.device().model()](ByteView frame) {
    say(prefix + "received " + protocol::to_masked_hex(model, frame));
  };
}

}  // namespace

int simulate(const config::Flags& flags, const SimulateOptions& options) {
  const auto config = configure(flags, config::load_without_file);
  const auto report =
      options.replay.empty() ? std::nullopt : std::optional(report::read_file(options.replay));
  const auto& model = choose_model(*config.catalog, options, report);
  const auto baud = flags.baud.value_or(report ? report->baud : model.baud);
  const simulator::DeviceOptions device{!options.standby, read_time(options.warm_up, "--warm-up"),
                                        read_time(options.cool_down, "--cool-down")};
  reserve_descriptors(options.count, 3);
  loop::Loop loop;
  loop.on_stop_signal([&] { loop.stop(); });

  simulator::Stations stations;
  for (unsigned index = 0; index < options.count; ++index) {
    auto display = std::make_unique<simulator::PacedDisplay>(model, device, baud, options.seed + index);
    if (report) display->replay(*report);
    for (const auto& fault : options.faults) simulator::set_fault(*display, fault);
    if (!options.quiet) narrate(*display, options.count > 1 ? fmt::format("@{} ", index + 1) : "");
    say(stations
            .emplace_back(
                std::make_unique<simulator::Station>(loop, place(options, index), std::move(display)))
            ->port());
  }
  const loop::InputLines input(loop, [&](const std::string& line) { say(simulator::obey(stations, line)); });
  loop.run();
  return 0;
}

}  // namespace dell2mqtt::cli
