#include "dell2mqtt/display/learned_state.hpp"

#include <algorithm>

#include "display/exchange/reply_matcher.hpp"

namespace dell2mqtt::display {
namespace {

/// How many different reads must be late. With fewer, only those reads may be slow, and not the link.
constexpr std::size_t kLateReads = 4;

}  // namespace

void LearnedGap::measured(Duration gap, Time now) {
  ignored_ = 0;
  if (gap != learned_) retest_after_ = kFirstRetest;
  if (gap == learned_ && now < retest_at_) return;
  learned_ = gap;
  retest_at_ = now + retest_after_;
  retest_after_ = std::min<Duration>(retest_after_ * 4, 24h);
}

void AckTimeout::written(protocol::Answer answer, const ReplyMatcher& matcher) {
  was_silent_ = answer == protocol::Answer::Lost && matcher.heard() != Heard::OtherBytes;
  stray_bytes_at_write_ = matcher.stray_bytes();
  if (answer == protocol::Answer::Done) is_short_ = false;
}

void AckTimeout::confirmed(const ReplyMatcher& matcher) {
  is_short_ = was_silent_ && matcher.stray_bytes() == stray_bytes_at_write_;
}

Duration SlowReads::delay_of(std::uint8_t code) const {
  const auto found = delays_.find(code);
  return found == delays_.end() ? Duration() : found->second;
}

void SlowReads::exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout,
                               Time now) {
  const bool is_lost = answer == protocol::Answer::Lost;
  if (matcher.is_reading() && (is_lost || now < matcher.sent_by() + timeout))
    delays_.erase(matcher.request()->code);

  const bool is_another =
      overdue_ && (!matcher.request() || matcher.request()->code != overdue_->request.code);
  if (is_another && now < overdue_->sent + kLongestStall && matcher.has_reading_for(overdue_->request)) {
    delays_[overdue_->request.code] = now - overdue_->sent;
  }
  if (!is_lost) {
    overdue_.reset();
  } else if (!overdue_ && matcher.is_reading()) {
    overdue_ = {*matcher.request(), matcher.sent_by()};
  }
}

Duration SlowLinkDetector::needed_timeout() const {
  return late_codes_.size() < kLateReads ? Duration()
                                         : std::chrono::ceil<std::chrono::seconds>(longest_delay_);
}

void SlowLinkDetector::exchange_ended(const ReplyMatcher& matcher, protocol::Answer answer, Duration timeout,
                                      Time now) {
  if (!matcher.is_reading()) return;
  const auto& request = *matcher.request();
  std::erase_if(overdue_, [now](const auto& entry) { return now > entry.second.sent + kLongestStall; });
  for (const auto& [code, earlier] : overdue_) {
    if (code != request.code && matcher.has_reading_for(earlier.request) && late_codes_.size() < kLateReads &&
        late_codes_.insert(code).second)
      longest_delay_ = std::max(longest_delay_, now - earlier.sent);
  }
  const bool is_lost = answer == protocol::Answer::Lost;
  if (is_lost) overdue_[request.code] = {request, matcher.sent_by()};
  // The status is read so often that an earlier reply can pass for a prompt one. Two reads in a row can't.
  const bool is_in_time = !is_lost && now < matcher.sent_by() + timeout;
  if (is_in_time && last_in_time_ && last_in_time_ != request.code) {
    late_codes_.clear();
    longest_delay_ = {};
  }
  last_in_time_ = is_in_time ? std::optional(request.code) : std::nullopt;
}

bool HoursFilter::believes(const catalog::Setting& setting, const catalog::Value& shown,
                           const catalog::Value& reading, Time now) {
  if (!setting.is_total()) return true;
  auto& total = totals_[setting.key];
  if (const auto* last = std::get_if<std::int64_t>(&shown)) total.believed = *last;
  const auto* number = std::get_if<std::int64_t>(&reading);
  if (number && *number < total.believed && now >= reset_until_) {
    total.fell_at = std::min(total.fell_at, now);
    if (now < total.fell_at + kFallTime) return false;
  }
  total = {number ? *number : total.believed};
  return true;
}

bool HoursFilter::is_in_doubt(const catalog::Setting& setting) const {
  if (!setting.is_total()) return false;
  const auto found = totals_.find(setting.key);
  return found != totals_.end() && found->second.fell_at != kNever;
}

void HoursFilter::reading_resumes() {
  for (auto& [key, total] : totals_) total.fell_at = kNever;
}

}  // namespace dell2mqtt::display
