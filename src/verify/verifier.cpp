#include "dell2mqtt/verify/verifier.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/verify/advice.hpp"
#include "dell2mqtt/verify/mask.hpp"
#include "dell2mqtt/verify/neighbour.hpp"
#include "dell2mqtt/verify/verdicts.hpp"

namespace dell2mqtt::verify {

using display::Task;

Verifier::Verifier(display::Display& display, Plan plan, Progress progress, Time now)
    : driver_(display, now),
      plan_(std::move(plan)),
      progress_(std::move(progress)),
      start_(now),
      report_{.model = driver_.model().id,
              .link = plan_.link,
              .baud = display.options().baud,
              .write = plan_.write,
              .power = plan_.power},
      task_(run()) {
  judge_reads();
  task_.start();
}

void Verifier::tick(Time now) { driver_.tick(now); }

Task<> Verifier::run() {
  const auto& display = driver_.display();
  const auto& model = driver_.model();
  if (plan_.write || plan_.power) co_await driver_.reserve();
  progress_("Reading the status");
  co_await driver_.read(model.status());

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
  report_.problem = describe_obstacle(display);
  if (plan_.power && !has_switched_on && can_go_on()) {
    co_await undo_.put_settings_back();
    if (can_go_on()) co_await switch_off();
  }
  co_await undo_.put_all_back();
  driver_.release();
  is_done_ = true;
}

Task<> Verifier::move(const catalog::Setting& setting) {
  auto& finding = report_.settings[setting.index];
  if (!catalog::is_known(finding.value) || !setting.can_set(finding.value)) co_return;
  const auto present = co_await driver_.read(setting);
  const auto target = neighbour_of(driver_.display().store().unit(), setting, present);
  if (!catalog::is_known(target) || !can_go_on()) co_return;

  progress_(fmt::format("Moving {} from {} to {}, and back", setting.key, catalog::to_text(present),
                        catalog::to_text(target)));
  undo_.add(setting, finding.value);
  const auto there = co_await driver_.write(setting, target);
  judge_write(finding, there);
  // After any other failure the write may have arrived, and a reading be stale.
  const bool was_refused = finding.verdict == report::Verdict::Refused;
  const auto back = co_await undo_.put_back(setting, was_refused);
  if (back.failure && finding.verdict == report::Verdict::Written) judge_write(finding, back);
}

/// One that has been silent may turn out to be on, and is then to be left on.
Task<bool> Verifier::switch_on() {
  const auto& power = driver_.model().power();
  const auto writes = driver_.recorder().writes();
  undo_.add(power, catalog::on_off(false));
  co_await power_.switch_to(true);
  const bool was_sent = driver_.recorder().writes() > writes;
  if (!was_sent) undo_.remove(power);
  co_return was_sent;
}

Task<> Verifier::switch_off() {
  const auto on = catalog::on_off(true);
  undo_.add(driver_.model().power(), on);
  for (const auto& setting : driver_.model().settings) {
    if (setting.ends_with_picture && driver_.display().store().get(setting) == on) undo_.add(setting, on);
  }
  co_await power_.switch_to(false);
}

Task<> Verifier::read_all() {
  const auto& display = driver_.display();
  const auto& settings = driver_.model().settings;
  const auto total =
      std::ranges::count_if(settings, [](const auto& setting) { return setting.read.has_value(); });
  std::set<std::size_t> asked;
  const auto answered = driver_.start_reading_all();
  while (!*answered && !is_stopped()) {
    co_await driver_.next_tick();
    for (const auto& setting : settings) {
      if (!setting.read || !driver_.recorder().reply_to(setting) || !asked.insert(setting.index).second)
        continue;
      progress_(fmt::format("Reading {} ({} of {})", setting.key, asked.size(), total));
    }
  }
  judge_reads();

  const auto* name = report_.find(catalog::kModelName);
  auto* catalog = display.options().catalog;
  if (!name || !catalog || !catalog::is_known(name->value) || !display.is_on()) co_return;
  if (const auto* other = catalog->find_other_than(driver_.model(), catalog::to_text(name->value))) {
    report_.other_model = other->id;
  }
}

void Verifier::judge_reads() {
  report_.settings.clear();
  for (const auto& setting : driver_.model().settings) {
    const auto* reply = setting.read ? driver_.recorder().reply_to(setting) : nullptr;
    report_.settings.push_back(judge_read(driver_.display(), setting, reply));
  }
}

report::Report Verifier::report() const {
  const auto& model = driver_.model();
  auto report = report_;
  report.simulated = plan_.is_simulator || has_example_values(model, report.settings);
  report.not_put_back = undo_.differences();
  power_.add_to(report);

  const auto has_reply = [](const Record& record) {
    return record.reply && record.reply->answer != protocol::Answer::Lost;
  };
  if (driver_.display().is_online() && std::ranges::none_of(driver_.recorder().records(), has_reply)) {
    report.problem = fmt::format(
        "nothing answers. That is so in standby: switch the display on{}. If it is on, check the cable",
        plan_.power ? " by hand" : ", or add --power");
  }
  if (!report.other_model.empty()) {
    report.problem =
        fmt::format("the display says that it is a {0}; run this again with --model {0}", report.other_model);
  }
  if (is_stopped()) report.problem = driver_.stop_reason();

  report.advice = advise(model, report, driver_.recorder(), driver_.display().options().silent_standby);
  add_masked(report, model, driver_.recorder().records(), start_);
  return report;
}

}  // namespace dell2mqtt::verify
