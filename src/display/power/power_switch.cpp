#include "display/power/power_switch.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "dell2mqtt/protocol/requests.hpp"
#include "display/operations/setting_writer.hpp"

namespace dell2mqtt::display {
namespace {

constexpr int kMostPowerTries = 3;

}  // namespace

using protocol::Answer;

bool PowerSwitch::can_run(const QueuedCommand& queued) const {
  if (!power_.in_transition()) return true;
  return queued.stage == CommandStage::InTransition && power_.state() == Power::State::StillOn;
}

Task<> PowerSwitch::run(QueuedCommand& queued) {
  if (queued.stage == CommandStage::InTransition) {
    // Whatever the answer to a second Power Off is, the status will show what came of it.
    co_await exchange(queued);
    co_return;
  }

  queued.stage = CommandStage::Running;
  silence_.reset_count();
  while (true) {
    const bool believed = co_await status_.check();
    if (believed || power_.in_transition()) break;
    co_await channel_.sleep(StatusReader::kTransitionPoll);
  }
  const bool toggles = std::holds_alternative<catalog::Toggle>(queued.change().input);
  if (queued.power_tries == 0) queued.to_on = toggles ? !power_.is_on() : !queued.change().switches_off();
  if (auto& changes = queued.command.changes; toggles && !queued.to_on && changes.size() > 1) {
    // It switches off, so the rest of its scene goes first.
    changes.front().input = catalog::on_off(false);
    std::ranges::rotate(changes, changes.begin() + 1);
    queued.stage = CommandStage::Waiting;
    co_return;
  }
  co_await take_step(queued, toggles);
}

Task<> PowerSwitch::wake(QueuedCommand& queued) {
  queued.to_on = true;
  return take_step(queued, false);
}

Task<> PowerSwitch::take_step(QueuedCommand& queued, bool toggles) {
  switch (power_.step_towards(queued.to_on, toggles, channel_.now())) {
    case Power::Step::Wait: queued.stage = CommandStage::Waiting; co_return;
    case Power::Step::Arrived: queued.complete(); co_return;
    case Power::Step::Refuse:
      queued.complete(
          Failure{Code::Refused, "the display doesn't say whether it is on, so nothing was sent"});
      co_return;
    case Power::Step::Listen:
      power_.listen(channel_.now());
      queued.acknowledged = false;
      break;
    case Power::Step::Send: {
      queued.stage = CommandStage::Running;
      ++queued.power_tries;
      const auto answer = co_await exchange(queued);
      power_.command_answered(answer, channel_.now());
      queued.acknowledged = answer == Answer::Done;
      if (queued.acknowledged || answer == Answer::Lost) break;
      queued.complete(write_failed(*queued.change().setting, answer));
      co_await status_.check();
      co_return;
    }
  }
  status_.power_commanded(queued.to_on, queued.acknowledged);
  queued.stage = CommandStage::InTransition;
}

/// The status has only just been asked for, so the line is in step and the unit known.
Task<Answer> PowerSwitch::exchange(const QueuedCommand& queued) {
  auto request = request_for(queued);
  channel_.at_next_send([this, &queued] {
    power_.command_sent(queued.to_on, channel_.now());
    if (queued.to_on) settling_.reset(channel_.now() + store_.model().power().busy);
  });
  const auto reply = co_await channel_.exchange(std::move(request), ack_timeout_.get(options_.timeout));
  ack_timeout_.written(reply.answer, channel_.matcher());
  if (reply.answer != Answer::Lost) silence_.answered(channel_.now());
  co_return reply.answer;
}

protocol::Request PowerSwitch::request_for(const QueuedCommand& queued) const {
  const auto& setting = *queued.change().setting;
  if (setting.kind == catalog::Kind::Button) return protocol::write_request(*setting.write);
  const auto* standby = store_.model().find("standby");
  if (!queued.to_on && options_.off_means_standby && standby && standby->write) {
    return protocol::write_request(*standby->write);
  }
  return protocol::write_request(store_.model().power(), catalog::on_off(queued.to_on));
}

void PowerSwitch::review(QueuedCommand& queued) {
  if (queued.stage != CommandStage::InTransition) return;
  if (queued.to_on ? power_.heading_on() : power_.heading_off()) return;
  if (power_.has_arrived(queued.to_on)) {
    ack_timeout_.confirmed(channel_.matcher());
    queued.complete();
  } else if (queued.acknowledged) {
    queued.complete(not_applied(store_, store_.model().power(), catalog::on_off(queued.to_on)));
  } else if (queued.outdated) {
    queued.drop();
  } else if (queued.power_tries < kMostPowerTries) {
    queued.stage = CommandStage::Waiting;
  } else {
    queued.complete(write_failed(store_.model().power(), Answer::Lost));
  }
}

Task<> PowerSwitch::time_out() {
  const bool to_on = power_.heading_on();
  const auto limit = to_seconds(Power::kLongestTransition);
  power_.time_out();
  if (!power_.counts_as_online()) {
    auto text = "the display didn't wake, and is offline: " + silence_.diagnose().reason;
    if (options_.link_kind != LinkKind::Port) text += ". A serial server that hangs may yet pass Power On on";
    if (store_.model().power().may_toggle)
      text += fmt::format(". Power On may toggle, so it is sent into silence only once in {} s", limit);
    queue_.abort_until(nullptr,
                       [&](const QueuedCommand& /*queued*/) { return Failure{Code::Offline, text}; });
    co_await status_.halt_offline(silence_.diagnose());
  }

  auto text = fmt::format("the display didn't finish switching {} within {} s", to_on ? "on" : "off", limit);
  const bool may_be_standby = !to_on && silence_.is_silent();
  if (may_be_standby) text += "; if it is silent in standby, set silent_standby: true";
  if (silence_.is_silent()) store_.set(store_.model().status(), {});
  queue_.abort_until(may_be_standby ? queue_.first_power_on() : nullptr, [&](const QueuedCommand& queued) {
    const bool was_held_back = to_on && queued.change().switches_on() && queued.power_tries == 0;
    return Failure{
        queued.change().is_power() ? Code::Timeout : Code::NotOn,
        text + (was_held_back ? "; it seemed to be on its way already, so no Power On was sent" : "")};
  });
}

}  // namespace dell2mqtt::display
