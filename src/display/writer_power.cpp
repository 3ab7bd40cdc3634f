#include "dell2mqtt/display/writer.hpp"
#include "dell2mqtt/protocol/codec.hpp"

namespace dell2mqtt::display {
namespace {

constexpr int kMostPowerTries = 3;

}  // namespace

Task<> Writer::switch_power(Job& job) {
  auto& power = reader_.power();
  // Power On may toggle, so it is never sent on an old or a doubtful reading.
  while (true) {
    const bool believed = co_await reader_.check_status();
    if (believed || power.in_transition()) break;
    co_await wire_.sleep(Reader::kTransitionPoll);
  }
  job.stage = Job::Stage::Waiting;
  if (power.in_transition()) co_return;

  const auto change = job.change();
  const bool toggles = std::holds_alternative<catalog::Toggle>(change.input);
  if (power.phase() == Phase::Unknown && (toggles || model_.power().may_toggle)) {
    job.complete(Failure{Code::Refused, "the display doesn't say whether it is on, so nothing was sent"});
    co_return;
  }
  if (job.power_tries == 0) job.to_on = toggles ? !power.is_on() : !change.switches_off();
  if (power.phase() == (job.to_on ? Phase::On : Phase::Off)) {
    job.complete();
    co_return;
  }

  job.stage = Job::Stage::Running;
  auto request = power_request(change, job.to_on);
  const auto answer = co_await write(model_.power(), std::move(request), false);
  job.acknowledged = answer == protocol::Answer::Done;
  if (!job.acknowledged && answer != protocol::Answer::Lost) {
    job.complete(unanswered(*change.setting, answer).failure);
    co_return;
  }
  reader_.power_commanded(job.to_on, job.acknowledged);
  job.stage = Job::Stage::InTransition;
  ++job.power_tries;
}

protocol::Request Writer::power_request(const Change& change, bool to_on) const {
  if (change.setting->kind == catalog::Kind::Button) return protocol::write_request(*change.setting->write);
  const auto* standby = model_.find("standby");
  if (!to_on && options_.off_means_standby && standby && standby->write) {
    return protocol::write_request(*standby->write);
  }
  return protocol::write_request(model_.power(), catalog::on_off(to_on));
}

void Writer::conclude_power(Job& job) {
  if (reader_.power().phase() == (job.to_on ? Phase::On : Phase::Off)) {
    job.complete();
  } else if (job.acknowledged) {
    job.complete(not_applied(model_.power(), catalog::on_off(job.to_on)).failure);
  } else if (job.outdated) {
    job.drop();
  } else if (job.power_tries < kMostPowerTries) {
    job.stage = Job::Stage::Waiting;
  } else {
    job.complete(unanswered(model_.power(), protocol::Answer::Lost).failure);
  }
}

}  // namespace dell2mqtt::display
