#include <cerrno>
#include <cstring>
#include <fstream>

#include <fmt/core.h>

#include "cli/commands/commands.hpp"
#include "cli/support/direct_display.hpp"
#include "cli/support/process.hpp"
#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/files.hpp"
#include "dell2mqtt/base/line_writer.hpp"
#include "dell2mqtt/link/simulator_mark.hpp"
#include "dell2mqtt/report/file.hpp"
#include "dell2mqtt/verify/summary.hpp"
#include "dell2mqtt/verify/verifier.hpp"

namespace dell2mqtt::cli {
namespace {

/// It can't fail or wait, so that the display is put back even if the terminal has gone or stalled.
void show_progress(const std::string& line) { log::standard_error().write(line + '\n'); }

/// Before anything is sent. An earlier report stays until there is a new one.
void check_writable(const std::filesystem::path& path) {
  std::error_code ignored;
  const bool is_new = !std::filesystem::exists(std::filesystem::symlink_status(path, ignored));
  if (std::filesystem::is_character_file(path, ignored) && path != "/dev/stdout" && path != "/dev/null") {
    throw UsageError(path.string() + " is a device; --out takes a file for the report");
  }
  if (!std::ofstream(path, std::ios::app)) {
    throw UsageError(fmt::format("can't write {}: {}", path.string(), std::strerror(errno)));
  }
  if (is_new) std::filesystem::remove(path, ignored);
}

void save(const report::Report& report, const std::string& path) {
  write_text_file(path, to_json(report));
  say(fmt::format(
      "\nThe report is in {}. Serial numbers and all else that is private are masked, so it can be posted.",
      path));
}

/// The first signal has it put back what it changed, and the second ends it at once.
report::Report run_to_end(loop::Loop& loop, DirectDisplay& direct, const verify::Plan& plan) {
  std::optional<verify::Verifier> verifier;
  int signals = 0;
  loop.on_stop_signal([&] {
    verifier->interrupt();
    if (++signals == 1) show_progress("Stopping once all is put back. Ctrl-C again ends it at once.");
  });
  loop.on_hangup([&] { verifier->interrupt(); });
  loop::Timer next_tick(loop, [&] { loop.stop(); });

  direct.drive(
      [&](display::Display& display) { verifier.emplace(display, plan, show_progress, Clock::now()); });
  while (!verifier->is_done() && signals < 2) {
    next_tick.after(verify::Verifier::kTickInterval);
    loop.run();
    direct.drive([&](display::Display& /*display*/) { verifier->tick(Clock::now()); });
  }
  return verifier->report();
}

}  // namespace

int verify(const config::Flags& flags, const VerifyOptions& options) {
  const auto config = configure(flags);
  const auto& display = config.displays.front();
  const auto port = link::to_string(display.port);
  check_writable(options.out);

  loop::Loop loop;
  DirectDisplay direct(loop, display);
  const auto report = run_to_end(
      loop, direct,
      {options.write, options.power, link::to_string(display.port.scheme), link::SimulatorMark::is_on(port)});
  // The report can't name the port, nor quote what its server says.
  const bool is_absent = direct.display().is_offline() && !report.problem.empty();
  const auto problem =
      is_absent ? fmt::format("{}: {}", port, direct.display().offline_reason().reason) : report.problem;
  if (report.exchanges.empty()) throw std::runtime_error(problem);

  say(verify::summarize(report, *display.unit.model));
  save(report, options.out);
  if (!problem.empty()) throw std::runtime_error(problem);
  if (!report.not_put_back.empty()) throw std::runtime_error("not all could be put back");
  return 0;
}

}  // namespace dell2mqtt::cli
