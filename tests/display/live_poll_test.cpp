#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

using testing::Each;
using testing::IsEmpty;

void start_watching(Rig& rig) { rig.display.watch_until(rig.now() + 1h, rig.now()); }

/// The median of the times that commands take, when they come after the pauses that `pause_of` gives.
Duration median_command(Rig& rig, const std::function<Duration(int)>& pause_of) {
  std::vector<Duration> times;
  for (int turn = 0; turn < 101; ++turn) {
    rig.advance(pause_of(turn));
    const auto began = rig.now();
    EXPECT_EQ(rig.outcome_of("brightness", std::to_string(turn % 40)), "ok");
    times.push_back(rig.now() - began);
  }
  std::ranges::sort(times);
  return times[times.size() / 2];
}

TEST(LivePoll, PublishesAChangeOfAnyModelWithinTwoAndAHalfSeconds) {
  catalog::Catalog catalog;
  for (const auto& id : catalog.ids()) {
    Rig rig({.model = id});
    const auto last = std::ranges::find_if(rig.model.settings.rbegin(), rig.model.settings.rend(),
                                           [](const auto& setting) { return setting.read && setting.range; });
    if (last == rig.model.settings.rend()) continue;
    const auto& setting = *last;
    start_watching(rig);
    for (int turn = 0; turn < 8; ++turn) {
      const std::int64_t value = turn % 2 == 0 ? setting.range->min : setting.range->max;
      rig.by_remote(setting.key, value);
      rig.advance(2500ms);
      EXPECT_THAT(rig.last_state,
                  testing::ContainsRegex('"' + setting.key + "\":" + std::to_string(value) + "[,}]"))
          << id;
    }
  }
}

TEST(LivePoll, DoesntDependOnThePollsAndEndsWithTheWatch) {
  Rig rig({.on = false, .options = {.fast_poll = 24h, .slow_poll = 24h}});
  rig.display.watch_until(rig.now() + 10s, rig.now());
  rig.advance(3s);
  EXPECT_THAT(rig.requests(), Each("FF"));
  rig.by_remote("status", "on");
  rig.advance(2500ms);
  EXPECT_EQ(rig.state("status"), "on");
  rig.advance(5s);
  rig.clear();
  rig.advance(1min);
  EXPECT_THAT(rig.requests(), IsEmpty());
}

TEST(LivePoll, LeavesCommandsAsQuickAsTheyWere) {
  const std::vector<std::function<Duration(int)>> paces{[](int /*turn*/) { return 2ms; },
                                                        [](int /*turn*/) { return 100ms; },
                                                        [](int turn) { return 500ms + turn * 37ms; }};
  for (const auto& options : {Options(), Options{.gap = 50ms}}) {
    for (const auto& pace : paces) {
      Rig usual({.model = "p4317q", .options = options});
      Rig watched({.model = "p4317q", .options = options});
      start_watching(watched);
      EXPECT_LE(median_command(watched, pace), median_command(usual, pace) + 1ms);
    }
  }
}

TEST(LivePoll, LeavesOutAReadThatHoldsTheWire) {
  const auto reads_of_contrast = [](bool is_watched) {
    Rig rig({.faults = {"unanswered=contrast"}});
    if (is_watched) start_watching(rig);
    rig.advance(5min);
    return rig.count(to_hex(Bytes{rig.setting("contrast").read->code}));
  };
  EXPECT_GT(reads_of_contrast(false), 0);
  EXPECT_EQ(reads_of_contrast(true), reads_of_contrast(false));
}

}  // namespace
}  // namespace dell2mqtt::display
