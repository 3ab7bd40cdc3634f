#include "dell2mqtt/display/gap_meter.hpp"

#include <array>

#include <fmt/core.h>

#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {
namespace {

/// Each that is too short costs a time-out, so there are few.
constexpr std::array<Duration, 4> kGaps{50ms, 125ms, 300ms, 750ms};

}  // namespace

bool GapMeter::is_due() const {
  const bool is_in_doubt =
      known_.gap.may_be_too_short() || (known_.gap.may_be_needless(wire_.now()) && !wire_.follows_reply());
  return is_in_doubt && !options_.gap && presence_.other_reader().empty();
}

Task<> GapMeter::run() {
  const auto present = known_.gap.learned();
  auto gap = present;
  if (known_.gap.may_be_too_short()) {
    gap = co_await find_longer(present);
  } else {
    const auto without = co_await try_gap(Duration::zero(), Trial::Heard, 3);
    if (without == Trial::Heard) gap = {};
  }
  known_.gap.measured(gap, wire_.now());
  if (gap > present && known_.gap.is_news()) {
    listener_.warn(fmt::format(
        "it ignores a request that comes right after a reply, so the bridge now pauses for {0} s there; to "
        "have that from the start, set gap: {0}",
        to_seconds(gap)));
  }
}

/// A bad line loses replies too, so the present gap must fail before the longer one works, and again after.
Task<Duration> GapMeter::find_longer(Duration present) {
  const auto before = co_await try_gap(present, Trial::Ignored, 2);
  if (before != Trial::Ignored) co_return present;
  for (const auto gap : kGaps) {
    if (gap <= present) continue;
    const auto trial = co_await try_gap(gap, Trial::Heard, 3);
    if (trial == Trial::Ignored) continue;
    if (trial == Trial::Silent) break;
    const auto after = co_await try_gap(present, Trial::Ignored, 1);
    co_return after == Trial::Ignored ? gap : present;
  }
  co_return present;
}

Task<GapMeter::Trial> GapMeter::try_gap(Duration gap, Trial expected, int times) {
  for (; times > 0; --times) {
    const auto trial = co_await try_once(gap);
    if (trial != expected) co_return trial;
  }
  co_return expected;
}

Task<GapMeter::Trial> GapMeter::try_once(Duration gap) {
  const auto request = protocol::read_request(model_.status());
  // A read that follows a lost one waits for quiet, which is a gap too. So it gets a known one, and is
  // repeated.
  const bool was_in_run = wire_.follows_reply();
  const bool needs_lead = gap < kGaps.front() && !was_in_run;
  auto reply = co_await wire_.exchange_with_gap(request, needs_lead ? kGaps.front() : gap);
  if (reply.answer == protocol::Answer::Lost) co_return was_in_run ? Trial::Ignored : Trial::Silent;
  if (needs_lead) reply = co_await wire_.exchange_with_gap(request, gap);
  if (reply.answer == protocol::Answer::Lost) co_return Trial::Ignored;
  co_await wire_.exchange_with_gap(request, std::max(gap, known_.gap.learned()));
  co_return wire_.line().heard() == Heard::OtherBytes ? Trial::Heard : Trial::Ignored;
}

}  // namespace dell2mqtt::display
