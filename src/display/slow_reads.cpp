#include "dell2mqtt/display/slow_reads.hpp"

#include "dell2mqtt/display/presence.hpp"

namespace dell2mqtt::display {

Duration SlowReads::delay_of(std::uint8_t code) const {
  const auto found = delays_.find(code);
  return found == delays_.end() ? Duration() : found->second;
}

void SlowReads::exchange_ended(const Line& line, protocol::Answer answer, Duration timeout, Time now) {
  const bool is_lost = answer == protocol::Answer::Lost;
  if (line.is_reading() && (is_lost || now < line.sent_by() + timeout)) delays_.erase(line.request()->code);

  const bool is_another = overdue_ && (!line.request() || line.request()->code != overdue_->request.code);
  if (is_another && now < overdue_->sent + Presence::kLongestStall &&
      line.has_reading_for(overdue_->request)) {
    delays_[overdue_->request.code] = now - overdue_->sent;
  }
  if (!is_lost) {
    overdue_.reset();
  } else if (!overdue_ && line.is_reading()) {
    overdue_ = {*line.request(), line.sent_by()};
  }
}

}  // namespace dell2mqtt::display
