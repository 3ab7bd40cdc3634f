#include "dell2mqtt/display/power_switch.hpp"

#include "dell2mqtt/display/failures.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

using protocol::Answer;

constexpr int kMostTries = 3;
/// How long a silent display has for its first answer, from when it may be asked again.
constexpr Duration kWakeTime = 10s;

}  // namespace

Task<> PowerSwitch::run(Job& job) {
  auto& power = presence_.power();
  if (job.stage == Job::Stage::InTransition) {
    // Whatever the answer is, the status will show what came of it.
    co_await exchange(job);
    power.second_off_sent(wire_.now());
    co_return;
  }

  job.stage = Job::Stage::Running;
  presence_.doubt_silence();
  while (true) {
    const bool believed = co_await status_.check();
    if (believed || power.in_transition()) break;
    co_await wire_.sleep(StatusReader::kTransitionPoll);
  }
  job.stage = Job::Stage::Waiting;
  if (power.in_transition()) co_return;

  const bool toggles = std::holds_alternative<catalog::Toggle>(job.change().input);
  if (job.power_tries == 0) job.to_on = toggles ? !power.is_on() : !job.change().switches_off();
  if (power.phase() == Phase::Unknown && (toggles || model_.power().may_toggle)) {
    job.complete(Failure{Code::Refused, "the display doesn't say whether it is on, so nothing was sent"});
  } else if (power.phase() == (job.to_on ? Phase::On : Phase::Off)) {
    job.complete();
  } else if (job.power_tries > 0 && presence_.is_silent()) {
    job.complete(write_failed(model_.power(), Answer::Lost));
  } else {
    co_await send(job);
  }
}

Task<> PowerSwitch::wake(Job& job) {
  presence_.waking(wire_.now());
  job.to_on = true;
  co_await send(job);
  if (job.acknowledged) {
    presence_.answered(wire_.now());
    co_return;
  }
  if (job.stage != Job::Stage::InTransition) {
    co_await status_.check();
    co_return;
  }
  const auto until = wire_.now() + model_.silence_after_power_on + kWakeTime;
  while (wire_.now() < until) {
    co_await status_.check();
    if (!presence_.is_silent()) co_return;
    co_await wire_.sleep(StatusReader::kTransitionPoll);
  }
  presence_.give_up();
  co_await wire_.halt();
}

Task<> PowerSwitch::send(Job& job) {
  job.stage = Job::Stage::Running;
  ++job.power_tries;
  const auto answer = co_await exchange(job);
  job.acknowledged = answer == Answer::Done;
  if (job.acknowledged || answer == Answer::Lost) {
    status_.power_commanded(job.to_on, job.acknowledged);
    job.stage = Job::Stage::InTransition;
  } else {
    job.complete(write_failed(*job.change().setting, answer));
  }
}

/// The status has only just been asked for, so the line is in step and the unit known.
Task<Answer> PowerSwitch::exchange(const Job& job) {
  auto request = request_for(job);
  const auto reply = co_await wire_.exchange(std::move(request), ack_timeout_.get());
  ack_timeout_.written(reply.answer);
  co_return reply.answer;
}

protocol::Request PowerSwitch::request_for(const Job& job) const {
  const auto& setting = *job.change().setting;
  if (setting.kind == catalog::Kind::Button) return protocol::write_request(*setting.write);
  const auto* standby = model_.find("standby");
  if (!job.to_on && options_.off_means_standby && standby && standby->write) {
    return protocol::write_request(*standby->write);
  }
  return protocol::write_request(model_.power(), catalog::on_off(job.to_on));
}

void PowerSwitch::conclude(Job& job) {
  if (presence_.power().phase() == (job.to_on ? Phase::On : Phase::Off)) {
    ack_timeout_.confirmed();
    job.complete();
  } else if (job.acknowledged) {
    job.complete(not_applied(store_, model_.power(), catalog::on_off(job.to_on)));
  } else if (job.outdated) {
    job.drop();
  } else if (job.power_tries < kMostTries) {
    job.stage = Job::Stage::Waiting;
  } else {
    job.complete(write_failed(model_.power(), Answer::Lost));
  }
}

}  // namespace dell2mqtt::display
