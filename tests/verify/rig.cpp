#include "verify/rig.hpp"

namespace dell2mqtt::verify {

catalog::Catalog& Rig::catalog() {
  static catalog::Catalog catalog;
  return catalog;
}

Rig::Rig(const std::string& model_id, const Texts& faults, bool on, const std::string& true_model)
    : model(catalog().get(model_id)),
      simulated(true_model.empty() ? model : catalog().get(true_model), {on, 20s, 15s}, model.baud, 1),
      display_(
          {&model},
          {.baud = model.baud, .polls = false, .silent_standby = model.silent_standby, .catalog = &catalog()},
          *this) {
  for (const auto& fault : faults) simulated.faults().set(fault);
}

void Rig::step() {
  now = std::max(
      now, std::min({display_.wake_at(), simulated.wake_at(), opens_at_, now + Verifier::kTickInterval}));
  if (now >= opens_at_) {
    opens_at_ = kNever;
    display_.port_opened(now);
  }
  auto bytes = simulated.take_output(now);
  if (!bytes.empty()) append(bytes, std::exchange(greeting, {}));
  if (opens_at_ == kNever) display_.received(bytes, now);
}

void Rig::settle() {
  for (const auto limit = now + 15min; display_.has_commands() && now < limit;) step();
}

void Rig::unplug_for(Duration duration) {
  display_.port_failed("unplugged", now);
  opens_at_ = now + duration;
}

void Rig::publish_result(const display::Result& result) {
  if (!result.envelope.transaction.empty()) return;
  outcomes.emplace_back(result.failure ? to_string(result.failure->code) : "ok");
}

report::Report Rig::run(const Plan& plan) {
  verifier.emplace(display_, plan, on_progress, now);
  for (const auto limit = now + 15min; !verifier->is_done() && now < limit;) {
    step();
    on_tick();
    verifier->tick(now);
  }
  EXPECT_TRUE(verifier->is_done());
  auto report = verifier->report();
  verifier.reset();
  return report;
}

void Rig::by_remote(const std::string& key, const catalog::Value& value) {
  simulated.device().set(*simulated.device().model().find(key), value, now);
}

std::map<std::string, catalog::Value> Rig::state() {
  std::map<std::string, catalog::Value> values;
  for (const auto& setting : simulated.device().model().settings)
    values[setting.key] = simulated.device().value(setting);
  return values;
}

Texts keys_with(const report::Report& report, report::Verdict verdict) {
  Texts keys;
  for (const auto& finding : report.settings) {
    if (finding.verdict == verdict) keys.push_back(finding.key);
  }
  return keys;
}

Texts values_in(const report::Report& report) {
  Texts values;
  for (const auto& finding : report.settings) {
    if (catalog::is_known(finding.value))
      values.push_back(finding.key + '=' + catalog::to_text(finding.value));
  }
  std::ranges::sort(values);
  return values;
}

}  // namespace dell2mqtt::verify
