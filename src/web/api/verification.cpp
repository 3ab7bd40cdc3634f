#include "web/api/verification.hpp"

#include <malloc.h>

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/catalog/describe.hpp"
#include "dell2mqtt/link/simulator_mark.hpp"
#include "dell2mqtt/report/file.hpp"
#include "dell2mqtt/verify/summary.hpp"

namespace dell2mqtt::web {
namespace {

constexpr std::size_t kReportPieceSize = 8UL * 1024;

std::optional<verify::Plan> read_plan(std::string_view body) {
  const auto json = SortedJson::parse(trim(body).empty() ? "{}" : body, nullptr, false);
  if (!json.is_object()) return std::nullopt;
  for (const auto& [key, value] : json.get_ref<const SortedJson::object_t&>()) {
    if ((key != "write" && key != "power") || !value.is_boolean()) return std::nullopt;
  }
  return verify::Plan{json.value("write", false), json.value("power", false)};
}

std::vector<std::string> not_working(const report::Report& report) {
  std::vector<std::string> keys;
  for (const auto& finding : report.settings) {
    if (finding.verdict != report::Verdict::Skipped && !works(finding.verdict)) keys.push_back(finding.key);
  }
  return keys;
}

}  // namespace

void Reports::add(Outcome outcome) {
  outcomes_.remove_if([&](const Outcome& former) { return former.display == outcome.display; });
  outcomes_.push_back(std::move(outcome));
  const auto size_of = [](const Outcome& kept) { return kept.report->size() + kept.summary.size(); };
  std::size_t bytes = 0;
  for (const auto& kept : outcomes_) bytes += size_of(kept);
  for (; bytes > kMostBytes && outcomes_.size() > 1; outcomes_.pop_front())
    bytes -= size_of(outcomes_.front());
}

const Reports::Outcome* Reports::find(const std::string& display) const {
  const auto found = std::ranges::find(outcomes_, display, &Outcome::display);
  return found == outcomes_.end() ? nullptr : &*found;
}

void Reports::forget_unless(const std::function<bool(const std::string& display)>& exists) {
  outcomes_.remove_if([&](const Outcome& outcome) { return !exists(outcome.display); });
}

Response Verification::start(bridge::DisplayRunner& runner, std::string_view body) {
  auto plan = read_plan(body);
  if (!plan)
    return error(400, "invalid_value", R"(verify takes an object such as {"write": true, "power": false})");
  if (verifier_)
    return error(409, "busy",
                 fmt::format("{} was still being verified; try again after that", runner_->config().name));

  const auto& port = runner.config().port;
  plan->link = link::to_string(port.scheme);
  is_simulator_ = false;
  mark_search_.emplace(
      loop_, [name = link::to_string(port)] { return link::SimulatorMark::is_on(name); },
      [this](bool is_on) { is_simulator_ = is_on; });
  id_ = runner.config().id;
  runner_ = &runner;
  reports_.forget_unless([this](const std::string& id) { return id != id_; });
  runner.drive([&](display::Display& display) {
    verifier_.emplace(display, *plan, [this](const std::string& line) { progress_ = line; }, Clock::now());
  });
  on_change(id_);
  tick();
  return progress(id_);
}

void Verification::tick() {
  if (!verifier_) return;
  runner_->drive([this](display::Display& /*display*/) { verifier_->tick(Clock::now()); });
  if (verifier_->is_done()) {
    finish();
    // Writing a long report takes megabytes, which the C library would keep.
    malloc_trim(0);
    on_change(id_);
  } else {
    timer_.after(verify::Verifier::kTickInterval);
  }
}

void Verification::finish() {
  auto report = verifier_->report();
  report.simulated = report.simulated || is_simulator_;
  verifier_.reset();
  const auto& model = *std::exchange(runner_, nullptr)->config().unit.model;
  reports_.add({id_, report.problem, verify::summarize(report, model), report.advice.configuration,
                std::make_shared<const std::string>(to_json(report)), report.not_put_back,
                not_working(report)});
  on_end(*reports_.find(id_));
  for (const auto& [key, before, after] : report.not_put_back) {
    log::warn("{}: verify couldn't put {} back to {}", id_, key, catalog::to_text(before));
  }
}

void Verification::abort() {
  if (!verifier_) return;
  verifier_->interrupt();
  finish();
}

void Verification::forget(const bridge::DisplayRunner& runner) {
  if (&runner == runner_) abort();
}

Response Verification::interrupt(const std::string& id) {
  if (verifier_ && id == id_) verifier_->interrupt();
  return progress(id);
}

Response Verification::progress(const std::string& id) const {
  if (verifier_ && id == id_) return {.body = dump({{"state", "running"}, {"progress", progress_}})};
  const auto* outcome = reports_.find(id);
  if (!outcome) return {.body = dump({{"state", "none"}})};
  auto not_put_back = Json::object();
  for (const auto& [key, before, after] : outcome->not_put_back) not_put_back[key] = catalog::to_json(before);
  return {.body = dump({{"state", "done"},
                        {"not_put_back", not_put_back},
                        {"not_working", outcome->not_working},
                        {"problem", outcome->problem},
                        {"summary", outcome->summary},
                        {"advice", outcome->advice}})};
}

Response Verification::report(const std::string& id) const {
  const auto* outcome = reports_.find(id);
  if (!outcome) return error(404, "not_found", "there is no report; run verify first");
  auto more = [text = outcome->report, at = std::size_t{0}]() mutable {
    auto piece = text->substr(at, kReportPieceSize);
    at += piece.size();
    return piece;
  };
  auto first = more();
  return {.body = std::move(first), .more = std::move(more)};
}

}  // namespace dell2mqtt::web
