#include "dell2mqtt/verify/verifier.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "verify/findings.hpp"
#include "verify/recorder.hpp"
#include "verify/undo_list.hpp"

namespace dell2mqtt::verify {
namespace {

using catalog::Setting;
using catalog::Value;
using display::Task;

/// The value one step away. A number goes down if it can, so that nothing gets louder. Unknown if there is no
/// other value.
Value neighbour_of(const catalog::Unit& unit, const Setting& setting, const Value& value) {
  if (const auto* number = std::get_if<std::int64_t>(&value)) {
    const auto [min, max, step] = *setting.range;
    return *number == min ? min + step : min + (*number - min - 1) / step * step;
  }
  const auto* present = setting.option(catalog::to_text(value));
  const auto count = setting.options.size();
  for (std::size_t ahead = 1; present && ahead < count; ++ahead) {
    const auto& option =
        setting.options[(static_cast<std::size_t>(present - setting.options.data()) + ahead) % count];
    if (unit.has(setting, option) && setting.can_set(option.label)) return option.label;
  }
  return {};
}

}  // namespace

/// The steps of one run, as a coroutine.
class Verifier::Run {
 public:
  Run(display::Display& display, Plan plan, Progress progress, Time now);

  DisplayClient& client() { return client_; }
  bool is_done() const { return is_done_; }
  report::Report report() const;

 private:
  Task<> run();
  Task<> read_all();
  void judge_reads();
  /// Changes a setting to a neighbouring value, and back.
  Task<> move(const catalog::Setting& setting);
  /// Returns whether it had to send Power On.
  Task<bool> switch_on();
  Task<> switch_off();
  bool is_stopped() const { return !client_.stop_reason().empty(); }
  bool can_go_on() const { return !is_stopped() && client_.display().is_on(); }

  DisplayClient client_;
  Plan plan_;
  Progress progress_;
  Time start_;
  report::Report report_;
  PowerCheck power_{client_, progress_};
  UndoList undo_{client_, power_, progress_};
  bool is_done_ = false;
  Task<> task_;
};

Verifier::Verifier(display::Display& display, Plan plan, Progress progress, Time now)
    : run_(std::make_unique<Run>(display, std::move(plan), std::move(progress), now)) {}
Verifier::~Verifier() = default;

void Verifier::tick(Time now) { run_->client().tick(now); }
void Verifier::interrupt() { run_->client().stop("it was interrupted"); }
bool Verifier::is_done() const { return run_->is_done(); }
report::Report Verifier::report() const { return run_->report(); }

Verifier::Run::Run(display::Display& display, Plan plan, Progress progress, Time now)
    : client_(display, now),
      plan_(std::move(plan)),
      progress_(std::move(progress)),
      start_(now),
      report_{.model = client_.model().id,
              .link = plan_.link,
              .baud = display.options().baud,
              .write = plan_.write,
              .power = plan_.power},
      task_(run()) {
  judge_reads();
  task_.start();
}

Task<> Verifier::Run::run() {
  const auto& display = client_.display();
  const auto& model = client_.model();
  if (plan_.write || plan_.power) co_await client_.reserve();
  progress_("Reading the status");
  co_await client_.read(model.status());

  const bool is_off = display.is_online() ? display.store().get(model.power()) == catalog::on_off(false)
                                          : display.offline_reason().is_silence();
  bool has_switched_on = false;
  if (plan_.power && is_off && !is_stopped()) has_switched_on = co_await switch_on();
  co_await read_all();

  // On another model, the same codes may do anything.
  if (report_.other_model.empty()) {
    for (const auto& setting : model.settings) undo_.remember(setting, report_.settings[setting.index].value);
    for (const auto& setting : model.settings) {
      if (plan_.write && setting.is_harmless() && can_go_on()) co_await move(setting);
    }
  }
  report_.problem = describe_problem(display);
  if (plan_.power && !has_switched_on && can_go_on()) {
    co_await undo_.put_settings_back();
    if (can_go_on()) co_await switch_off();
  }
  co_await undo_.put_all_back();
  client_.release();
  is_done_ = true;
}

Task<> Verifier::Run::move(const catalog::Setting& setting) {
  auto& finding = report_.settings[setting.index];
  if (!catalog::is_known(finding.value) || !setting.can_set(finding.value)) co_return;
  const auto present = co_await client_.read(setting);
  const auto target = neighbour_of(client_.display().store().unit(), setting, present);
  if (!catalog::is_known(target) || !can_go_on()) co_return;

  progress_(fmt::format("Moving {} from {} to {}, and back", setting.key, catalog::to_text(present),
                        catalog::to_text(target)));
  undo_.add(setting, finding.value);
  const auto there = co_await client_.write(setting, target);
  judge_write(finding, there);
  // After any other failure the write may have arrived, and a reading be stale.
  const bool was_refused = finding.verdict == report::Verdict::Refused;
  const auto back = co_await undo_.put_back(setting, was_refused);
  if (back.failure && finding.verdict == report::Verdict::Written) judge_write(finding, back);
}

/// A display that was silent may turn out to be on already, and must then be left on.
Task<bool> Verifier::Run::switch_on() {
  const auto& power = client_.model().power();
  const auto writes = client_.recorder().writes();
  undo_.add(power, catalog::on_off(false));
  co_await power_.switch_to(true);
  const bool was_sent = client_.recorder().writes() > writes;
  if (!was_sent) undo_.remove(power);
  co_return was_sent;
}

Task<> Verifier::Run::switch_off() {
  const auto on = catalog::on_off(true);
  undo_.add(client_.model().power(), on);
  for (const auto& setting : client_.model().settings) {
    if (setting.ends_with_picture && client_.display().store().get(setting) == on) undo_.add(setting, on);
  }
  co_await power_.switch_to(false);
}

Task<> Verifier::Run::read_all() {
  const auto& display = client_.display();
  const auto& settings = client_.model().settings;
  const auto total =
      std::ranges::count_if(settings, [](const auto& setting) { return setting.read.has_value(); });
  std::set<std::size_t> asked;
  const auto answered = client_.start_reading_all();
  while (!*answered && !is_stopped()) {
    co_await client_.next_tick();
    for (const auto& setting : settings) {
      if (!setting.read || !client_.recorder().reply_to(setting) || !asked.insert(setting.index).second)
        continue;
      progress_(fmt::format("Reading {} ({} of {})", setting.key, asked.size(), total));
    }
  }
  judge_reads();

  const auto* name = report_.find(catalog::kModelName);
  auto* catalog = display.options().catalog;
  if (!name || !catalog || !catalog::is_known(name->value) || !display.is_on()) co_return;
  if (const auto* other = catalog->find_other_than(client_.model(), catalog::to_text(name->value))) {
    report_.other_model = other->id;
  }
}

void Verifier::Run::judge_reads() {
  report_.settings.clear();
  for (const auto& setting : client_.model().settings) {
    const auto* reply = setting.read ? client_.recorder().reply_to(setting) : nullptr;
    report_.settings.push_back(judge_read(client_.display(), setting, reply));
  }
}

report::Report Verifier::Run::report() const {
  const auto& model = client_.model();
  auto report = report_;
  report.simulated = plan_.is_simulator || has_example_values(model, report.settings);
  report.not_put_back = undo_.differences();
  power_.add_to(report);

  const auto has_reply = [](const Record& record) {
    return record.reply && record.reply->answer != protocol::Answer::Lost;
  };
  if (client_.display().is_online() && std::ranges::none_of(client_.recorder().records(), has_reply)) {
    report.problem = fmt::format(
        "nothing answers. That is so in standby: switch the display on{}. If it is on, check the cable",
        plan_.power ? " by hand" : ", or add --power");
  }
  if (!report.other_model.empty()) {
    report.problem =
        fmt::format("the display says that it is a {0}; run this again with --model {0}", report.other_model);
  }
  if (is_stopped()) report.problem = client_.stop_reason();

  report.advice = advise(model, report, client_.recorder(), client_.display().options().silent_standby);
  add_masked(report, model, client_.recorder().records(), start_);
  return report;
}

}  // namespace dell2mqtt::verify
