#include "dell2mqtt/display/power_switch.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/display/failures.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

constexpr int kMostPowerTries = 3;

}  // namespace

using protocol::Answer;

bool PowerSwitch::can_run(const Job& job) const {
  if (!power_.in_transition()) return true;
  return job.stage == Job::Stage::InTransition && power_.state() == Power::State::StillOn;
}

Task<> PowerSwitch::run(Job& job) {
  if (job.stage == Job::Stage::InTransition) {
    // Whatever the answer to a second Power Off is, the status will show what came of it.
    co_await exchange(job);
    co_return;
  }

  job.stage = Job::Stage::Running;
  presence_.count_afresh();
  while (true) {
    const bool believed = co_await status_.check();
    if (believed || power_.in_transition()) break;
    co_await wire_.sleep(StatusReader::kTransitionPoll);
  }
  const bool toggles = std::holds_alternative<catalog::Toggle>(job.change().input);
  if (job.power_tries == 0) job.to_on = toggles ? !power_.is_on() : !job.change().switches_off();
  if (auto& changes = job.command.changes; toggles && !job.to_on && changes.size() > 1) {
    // It switches off, so the rest of its scene goes first.
    changes.front().input = catalog::on_off(false);
    std::ranges::rotate(changes, changes.begin() + 1);
    job.stage = Job::Stage::Waiting;
    co_return;
  }
  co_await take_step(job, toggles);
}

Task<> PowerSwitch::wake(Job& job) {
  job.to_on = true;
  return take_step(job, false);
}

Task<> PowerSwitch::take_step(Job& job, bool toggles) {
  switch (power_.step_towards(job.to_on, toggles, wire_.now())) {
    case Power::Step::Wait: job.stage = Job::Stage::Waiting; co_return;
    case Power::Step::Arrived: job.complete(); co_return;
    case Power::Step::Refuse:
      job.complete(Failure{Code::Refused, "the display doesn't say whether it is on, so nothing was sent"});
      co_return;
    case Power::Step::Listen:
      power_.listen(wire_.now());
      job.acknowledged = false;
      break;
    case Power::Step::Send: {
      job.stage = Job::Stage::Running;
      ++job.power_tries;
      const auto answer = co_await exchange(job);
      power_.command_answered(answer, wire_.now());
      job.acknowledged = answer == Answer::Done;
      if (job.acknowledged || answer == Answer::Lost) break;
      job.complete(write_failed(*job.change().setting, answer));
      co_await status_.check();
      co_return;
    }
  }
  status_.power_commanded(job.to_on, job.acknowledged);
  job.stage = Job::Stage::InTransition;
}

/// The status has only just been asked for, so the line is in step and the unit known.
Task<Answer> PowerSwitch::exchange(const Job& job) {
  auto request = request_for(job);
  wire_.at_next_send([this, &job] {
    power_.command_sent(job.to_on, wire_.now());
    if (job.to_on) settling_.reset(wire_.now() + model_.power().busy);
  });
  const auto reply = co_await wire_.exchange(std::move(request), known_.ack_timeout.get(options_.timeout));
  known_.ack_timeout.written(reply.answer, wire_.line());
  if (reply.answer != Answer::Lost) presence_.answered(wire_.now());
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

void PowerSwitch::review(Job& job) {
  if (job.stage != Job::Stage::InTransition) return;
  if (job.to_on ? power_.heading_on() : power_.heading_off()) return;
  if (power_.has_arrived(job.to_on)) {
    known_.ack_timeout.confirmed(wire_.line());
    job.complete();
  } else if (job.acknowledged) {
    job.complete(not_applied(store_, model_.power(), catalog::on_off(job.to_on)));
  } else if (job.outdated) {
    job.drop();
  } else if (job.power_tries < kMostPowerTries) {
    job.stage = Job::Stage::Waiting;
  } else {
    job.complete(write_failed(model_.power(), Answer::Lost));
  }
}

Task<> PowerSwitch::time_out() {
  const bool to_on = power_.heading_on();
  const auto limit = to_seconds(Power::kLongestTransition);
  power_.time_out();
  if (!power_.is_present()) {
    auto text = "the display didn't wake, and is offline: " + presence_.diagnose().reason;
    if (options_.way != Way::Port) text += ". A serial server that hangs may yet pass Power On on";
    if (model_.power().may_toggle)
      text += fmt::format(". Power On may toggle, so it is sent into silence only once in {} s", limit);
    queue_.abort_until(nullptr, [&](const Job& /*job*/) { return Failure{Code::Offline, text}; });
    co_await status_.declare_absent(presence_.diagnose());
  }

  auto text = fmt::format("the display didn't finish switching {} within {} s", to_on ? "on" : "off", limit);
  const bool may_be_standby = !to_on && presence_.is_silent();
  if (may_be_standby) text += "; if it is silent in standby, set silent_standby: true";
  if (presence_.is_silent()) store_.set(model_.status(), {});
  queue_.abort_until(may_be_standby ? queue_.first_power_on() : nullptr, [&](const Job& job) {
    const bool was_held_back = to_on && job.change().switches_on() && job.power_tries == 0;
    return Failure{
        job.change().is_power() ? Code::Timeout : Code::NotOn,
        text + (was_held_back ? "; it seemed to be on its way already, so no Power On was sent" : "")};
  });
}

}  // namespace dell2mqtt::display
