#include "display/operations/on_demand_reads.hpp"

#include <algorithm>

namespace dell2mqtt::display {
namespace {

void call_all(const std::vector<GetQueue::Done>& waiting) {
  for (const auto& done : waiting) {
    if (done) done();
  }
}

}  // namespace

void GetQueue::add(const catalog::Setting& setting, Done done) {
  auto single = std::ranges::find(singles_, &setting, &Single::setting);
  if (single == singles_.end()) single = singles_.insert(single, {&setting});
  if (done) single->waiting.push_back(std::move(done));
}

void GetQueue::add_all(Done done) {
  if (done || next_sweep_.empty()) next_sweep_.push_back(std::move(done));
}

Time GetQueue::review() {
  if (is_sweeping() && sweep_began_ <= status_.checked() &&
      (!reader_.can_read() || !schedule_.any_awaited(power_.is_on()))) {
    const auto waiting = std::exchange(sweep_, {});
    store_.mark_state_changed();
    store_.flush();
    call_all(waiting);
  }
  if (!is_sweeping() && !next_sweep_.empty()) {
    sweep_ = std::exchange(next_sweep_, {});
    sweep_began_ = channel_.now();
    schedule_.await_all(channel_.now());
  }
  return is_sweeping() && sweep_began_ > status_.checked() ? sweep_began_ : kNever;
}

bool GetQueue::takes_turn(bool is_poll_due) {
  had_last_turn_ = !singles_.empty() && !(had_last_turn_ && is_poll_due && is_sweeping());
  return had_last_turn_;
}

Task<> GetQueue::serve_single() {
  const auto& setting = *singles_.front().setting;
  auto* read = schedule_.find(setting);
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

void GetQueue::give_up() {
  const bool wants_state = is_sweeping() || !next_sweep_.empty();
  for (const auto& [setting, waiting] : std::exchange(singles_, {})) {
    listener_.publish_value(*setting);
    call_all(waiting);
  }
  call_all(std::exchange(sweep_, {}));
  call_all(std::exchange(next_sweep_, {}));
  if (wants_state) store_.mark_state_changed();
}

Time LivePoller::due() const {
  if (!is_watched() || !reader_.can_read()) return kNever;
  return std::max({round_at_, paused_until_, learned_.settling.busy_until()});
}

/// A read that is slow or goes unanswered would keep a command waiting.
bool LivePoller::is_wanted(const PollSchedule::Read& read) const {
  if (!learned_.power.is_on() || read.is_once() || schedule_.interval_of(read) <= kInterval) return false;
  return read.misses == 0 && read.outages == 0 &&
         learned_.slow_reads.delay_of(read.setting->read->code) == Duration();
}

Task<> LivePoller::step() {
  const auto began = channel_.now();
  const auto reads = schedule_.reads();
  if (next_ == 0) {
    round_at_ = began;
    if (schedule_.status_interval() > kInterval) co_await status_.check();
  } else if (auto& read = reads[next_ - 1]; is_wanted(read)) {
    const bool is_over = co_await reader_.poll(read);
    if (!is_over && read.misses == 0) co_return;
  }
  spent_ += channel_.now() - began;
  if (next_++ < reads.size()) co_return;

  // On a slow line the rounds take a third of the time at most, so that most commands still find it free.
  round_at_ += std::max(kInterval, 3 * std::exchange(spent_, {}));
  next_ = 0;
}

}  // namespace dell2mqtt::display
