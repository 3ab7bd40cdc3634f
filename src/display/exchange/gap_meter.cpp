#include "display/exchange/gap_meter.hpp"

#include <array>

#include <fmt/core.h>

#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

/// The gaps to try. There are few, since each one that is too short costs a time-out.
constexpr std::array<Duration, 5> kGaps{50ms, 125ms, 300ms, 600ms, 1100ms};
constexpr int kPairs = 3;

}  // namespace

bool GapMeter::is_due() const {
  const bool is_in_doubt =
      gap_.may_be_too_short() || (gap_.may_be_needless(channel_.now()) && !channel_.follows_reply());
  return is_in_doubt && !options_.gap;
}

Task<> GapMeter::run() {
  const auto present = gap_.learned();
  auto gap = present;
  if (gap_.may_be_too_short()) {
    gap = co_await find_longer(present);
  } else {
    const auto without = co_await repeat(PairResult::Heard, Duration::zero(), present);
    if (without == PairResult::Heard) gap = {};
  }
  gap_.measured(gap, channel_.now());
  if (gap > present && gap_.should_log()) {
    listener_.warn(fmt::format(
        "it ignores a request that comes right after a reply, so the bridge now pauses for {0} s there; to "
        "have that from the start, set gap: {0}",
        to_seconds(gap)));
  }
}

/// A bad line loses replies too, so once a longer gap works, the present one must go on failing.
Task<Duration> GapMeter::find_longer(Duration present) {
  // Most false alarms end here.
  if (!channel_.follows_reply()) {
    const auto first = co_await read_status(present);
    if (!first) co_return present;
  }
  const bool was_after_quiet = channel_.matcher().is_retry();
  bool was_heard = co_await read_status(present);
  if (was_heard && was_after_quiet) was_heard = co_await read_status(present);
  if (was_heard) co_return present;

  for (const auto candidate : kGaps) {
    if (candidate <= present) continue;
    const auto longer = co_await repeat(PairResult::Heard, candidate, candidate);
    if (longer == PairResult::Ignored) continue;
    if (longer == PairResult::Unclear) break;
    const auto shorter = co_await repeat(PairResult::Ignored, present, candidate);
    co_return shorter == PairResult::Ignored ? candidate : present;
  }
  co_return present;
}

Task<GapMeter::PairResult> GapMeter::repeat(PairResult expected, Duration gap, Duration safe_gap) {
  for (int pairs = 0; pairs < kPairs; ++pairs) {
    const auto result = co_await try_gap(gap, safe_gap);
    if (result != expected) co_return result;
  }
  co_return expected;
}

Task<GapMeter::PairResult> GapMeter::try_gap(Duration gap, Duration safe_gap) {
  // A read that follows a lost one waits for quiet, which would hide a short gap.
  bool is_listening = true;
  const bool follows_this_gap = gap == safe_gap && channel_.follows_reply();
  if (gap < kGaps.front() && !channel_.follows_reply()) is_listening = co_await read_status(safe_gap);
  if (is_listening) is_listening = co_await read_status(gap);
  if (!is_listening) co_return follows_this_gap ? PairResult::Ignored : PairResult::Unclear;
  const bool was_heard = co_await read_status(safe_gap);
  co_return was_heard ? PairResult::Heard : PairResult::Ignored;
}

Task<bool> GapMeter::read_status(Duration gap) {
  auto request = protocol::read_request(model_.status());
  co_await channel_.exchange_with_gap(std::move(request), gap);
  co_return channel_.matcher().heard() == Heard::OtherBytes;
}

}  // namespace dell2mqtt::display
