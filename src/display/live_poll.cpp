#include "dell2mqtt/display/live_poll.hpp"

#include <algorithm>

namespace dell2mqtt::display {

Time LivePoll::due() const {
  if (!is_watched() || !reader_.can_read()) return kNever;
  return std::max({round_at_, paused_until_, settling_.busy_until()});
}

/// A read that is slow or goes unanswered would keep a command waiting.
bool LivePoll::is_wanted(const Poller::Read& read) const {
  if (!power_.is_on() || read.is_once() || poller_.interval_of(read) <= kInterval) return false;
  return read.misses == 0 && read.outages == 0 &&
         known_.slow_reads.delay_of(read.setting->read->code) == Duration();
}

Task<> LivePoll::step() {
  const auto began = wire_.now();
  const auto reads = poller_.reads();
  if (next_ == 0) {
    round_at_ = began;
    if (options_.fast_poll > kInterval) co_await status_.check();
  } else if (auto& read = reads[next_ - 1]; is_wanted(read)) {
    const bool is_over = co_await reader_.poll(read);
    if (!is_over && read.misses == 0) co_return;
  }
  spent_ += wire_.now() - began;
  if (next_++ < reads.size()) co_return;

  // On a slow line they take a third of the time at most, so that most commands still find it free.
  round_at_ += std::max(kInterval, 3 * std::exchange(spent_, {}));
  next_ = 0;
}

}  // namespace dell2mqtt::display
