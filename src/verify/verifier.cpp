#include "dell2mqtt/verify/verifier.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/catalog/catalog.hpp"
#include "dell2mqtt/verify/advice.hpp"
#include "dell2mqtt/verify/mask.hpp"
#include "dell2mqtt/verify/verdicts.hpp"

namespace dell2mqtt::verify {

using display::Task;

Verifier::Verifier(display::Display& display, Plan plan, Progress progress, Time now)
    : driver_(display, now),
      plan_(std::move(plan)),
      progress_(std::move(progress)),
      start_(now),
      silent_standby_(display.options().silent_standby),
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
  progress_("Reading the status");
  co_await driver_.read(model.status());

  const bool is_off = display.is_online() ? display.store().get(model.power()) == catalog::on_off(false)
                                          : display.absence().may_be_standby();
  const bool switches_on_first = plan_.power && is_off && !is_interrupted_;
  if (switches_on_first) co_await power_.switch_on();
  co_await read_all();

  // On another model, the same codes may do anything.
  const bool writes = plan_.write && report_.other_model.empty();
  for (const auto& setting : model.settings) {
    const bool is_read = catalog::is_known(report_.settings[setting.index].value);
    if (writes && setting.is_harmless() && is_read && can_go_on()) co_await writes_.move(setting);
  }
  report_.problem = describe_obstacle(display);
  if (plan_.power && !switches_on_first && can_go_on()) co_await power_.switch_off_and_on();
  co_await writes_.put_all_back();
  if (switches_on_first) co_await power_.switch_back_off();
  is_done_ = true;
}

Task<> Verifier::read_all() {
  auto& display = driver_.display();
  const auto& settings = driver_.model().settings;
  const auto total =
      std::ranges::count_if(settings, [](const auto& setting) { return setting.read.has_value(); });
  std::set<std::size_t> asked;
  if (display.is_online()) display.get_all(driver_.now());
  while (display.is_getting() && !is_interrupted_) {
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
  report.not_put_back = writes_.differences();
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
  if (driver_.is_disturbed() && (plan_.write || plan_.power))
    report.problem = "it stopped, since someone else sent the display a command";
  if (is_interrupted_) report.problem = "it was interrupted";

  report.advice = advise(model, report, driver_.recorder(), silent_standby_);
  add_masked(report, model, driver_.recorder().records(), start_);
  return report;
}

}  // namespace dell2mqtt::verify
