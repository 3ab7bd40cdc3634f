#include "verify/power_check.hpp"

#include <algorithm>

#include "dell2mqtt/catalog/encoding.hpp"
#include "verify/findings.hpp"

namespace dell2mqtt::verify {
namespace {

using display::Task;

constexpr auto kUnknown = "unknown";

std::string phase_in(const catalog::Model& model, const protocol::Reply& reply) {
  if (reply.answer == protocol::Answer::Lost) return std::string(report::kSilent);
  const auto status = catalog::decode(model.status(), reply.data);
  return catalog::is_known(status) ? catalog::to_text(status) : kUnknown;
}

/// A phase lasts from the first read that shows it, or from the command, to the first read that shows the
/// next.
report::PowerChange time_phases(const catalog::Model& model, std::span<const Record> records,
                                bool has_arrived) {
  const auto command = std::ranges::find_if(records, [](const Record& record) {
    return record.request && record.request->access == protocol::Access::Write;
  });
  std::vector<std::pair<std::string, Time>> seen;
  for (const auto& record : std::span(command, records.end())) {
    if (record.reads(model.status()) && record.reply)
      seen.emplace_back(phase_in(model, *record.reply), record.at);
  }
  if (seen.empty()) return {};

  report::PowerChange change{.ends_in = seen.back().first};
  while (has_arrived && seen.size() > 1 && seen[seen.size() - 2].first == change.ends_in) seen.pop_back();
  std::pair<std::string, Time> last{seen.size() > 1 ? seen.front().first : kUnknown, command->at};
  for (const auto& next : seen) {
    auto phase = std::ranges::find(change.phases, last.first, [](const auto& timed) { return timed.first; });
    if (phase == change.phases.end()) phase = change.phases.insert(phase, {last.first, {}});
    phase->second += next.second - last.second;
    last = next;
  }
  return change;
}

}  // namespace

Task<bool> PowerCheck::switch_to(bool on) {
  progress_(on ? "Switching on" : "Switching off");
  // Otherwise we would wait in vain for a display that is silent in standby.
  if (!on) client_.display().assume_silent_standby();
  const auto& records = client_.recorder().records();
  const auto first = records.size();
  client_.start_write(client_.model().power(), catalog::on_off(on));
  for (auto shown = phase(); !client_.result();) {
    co_await client_.next_tick();
    if (phase() == shown) continue;
    shown = phase();
    progress_("It is " + shown);
  }

  auto result = *client_.result();
  const bool has_arrived = !result.failure;
  auto change = time_phases(client_.model(), std::span(records).subspan(first), has_arrived);
  change.to_on = on;
  const bool was_sent = !change.phases.empty();
  if (was_sent) changes_.push_back(std::move(change));
  // The display answers, but never reaches the state.
  if (result.failure && result.failure->code == display::Code::Timeout && !is_silent()) {
    result.failure->code = display::Code::NotApplied;
  }
  // If the display was already in that state, the command wasn't tested.
  if (was_sent || !has_arrived) results_[on] = std::move(result);
  if (has_arrived && was_sent && on) co_await client_.sleep(client_.model().power().busy);
  co_return has_arrived;
}

std::string PowerCheck::phase() const {
  const auto* reply = client_.recorder().reply_to(client_.model().status());
  return phase_in(client_.model(), reply ? *reply : protocol::Reply());
}

void PowerCheck::add_to(report::Report& report) const {
  report.power_changes = changes_;
  for (const auto& [on, result] : results_) {
    judge_write(report.settings[client_.model().power().index], result);
    if (result.failure) break;
  }
}

}  // namespace dell2mqtt::verify
