#include "dell2mqtt/display/gets.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

void call_all(const std::vector<Gets::Done>& waiting) {
  for (const auto& done : waiting) {
    if (done) done();
  }
}

}  // namespace

void Gets::add(const catalog::Setting& setting, Done done) {
  auto single = std::ranges::find(singles_, &setting, &Single::setting);
  if (single == singles_.end()) single = singles_.insert(single, {&setting});
  if (done) single->waiting.push_back(std::move(done));
}

void Gets::add_all(Done done) {
  if (done || next_sweep_.empty()) next_sweep_.push_back(std::move(done));
}

Time Gets::review() {
  if (is_sweeping() && sweep_began_ <= status_.checked() &&
      (!reader_.can_read() || !poller_.any_awaited(power_.is_on()))) {
    const auto waiting = std::exchange(sweep_, {});
    store_.touch_state();
    store_.flush();
    call_all(waiting);
  }
  if (!is_sweeping() && !next_sweep_.empty()) {
    sweep_ = std::exchange(next_sweep_, {});
    sweep_began_ = wire_.now();
    poller_.await_all(wire_.now());
  }
  return is_sweeping() && sweep_began_ > status_.checked() ? sweep_began_ : kNever;
}

bool Gets::takes_turn(bool is_poll_due) {
  had_last_turn_ = !singles_.empty() && !(had_last_turn_ && is_poll_due && is_sweeping());
  return had_last_turn_;
}

Task<> Gets::serve_single() {
  const auto& setting = *singles_.front().setting;
  auto* read = poller_.find(setting);
  if (!read || !power_.is_on()) co_await status_.check();
  const auto before = store_.get(setting);
  if (read && (power_.is_on() || (read->is_once() && reader_.can_read()))) {
    const bool is_over = co_await reader_.poll(*read, true);
    if (!is_over) co_return;
  }
  const auto waiting = std::move(singles_.front().waiting);
  singles_.erase(singles_.begin());
  if (store_.get(setting) == before) listener_.publish_value(setting);
  call_all(waiting);
}

void Gets::give_up() {
  const bool wants_state = is_sweeping() || !next_sweep_.empty();
  for (const auto& [setting, waiting] : std::exchange(singles_, {})) {
    listener_.publish_value(*setting);
    call_all(waiting);
  }
  call_all(std::exchange(sweep_, {}));
  call_all(std::exchange(next_sweep_, {}));
  if (wants_state) store_.touch_state();
}

}  // namespace dell2mqtt::display
