#include "dell2mqtt/display/slow_line.hpp"

#include <algorithm>

#include "dell2mqtt/display/presence.hpp"

namespace dell2mqtt::display {
namespace {

/// Fewer may just be reads that the display is slow at.
constexpr std::size_t kLateReads = 4;

}  // namespace

Duration SlowLine::needed_timeout() const {
  return late_codes_.size() < kLateReads ? Duration()
                                         : std::chrono::ceil<std::chrono::seconds>(longest_delay_);
}

void SlowLine::exchange_ended(const Line& line, protocol::Answer answer, Duration timeout, Time now) {
  if (!line.is_reading()) return;
  const auto& request = *line.request();
  std::erase_if(overdue_,
                [now](const auto& entry) { return now > entry.second.sent + Presence::kLongestStall; });
  for (const auto& [code, earlier] : overdue_) {
    if (code != request.code && line.has_reading_for(earlier.request) && late_codes_.size() < kLateReads &&
        late_codes_.insert(code).second)
      longest_delay_ = std::max(longest_delay_, now - earlier.sent);
  }
  const bool is_lost = answer == protocol::Answer::Lost;
  if (is_lost) overdue_[request.code] = {request, line.sent_by()};
  // The status is read so often that an earlier reply can pass for a prompt one. Two reads in a row can't.
  const bool is_in_time = !is_lost && now < line.sent_by() + timeout;
  if (is_in_time && last_in_time_ && last_in_time_ != request.code) {
    late_codes_.clear();
    longest_delay_ = {};
  }
  last_in_time_ = is_in_time ? std::optional(request.code) : std::nullopt;
}

}  // namespace dell2mqtt::display
