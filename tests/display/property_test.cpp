#include <rapidcheck.h>

#include "dell2mqtt/protocol/frame.hpp"
#include "display/story.hpp"

namespace dell2mqtt::display {
namespace {

void check_wire(const Rig& rig) {
  for (std::size_t i = 1; i < rig.sent.size(); ++i) {
    const auto& earlier = rig.sent[i - 1];
    const auto& later = rig.sent[i];
    if (earlier.is_write && earlier.request == "01") RC_ASSERT(to_seconds(later.at - earlier.at) >= 5.0);

    const auto on_the_wire = protocol::wire_time(earlier.frame.size(), rig.model.baud);
    const bool answered = later.heard_before >= earlier.at && later.at >= earlier.at + on_the_wire;
    // A display that has shown that it acknowledges nothing is waited for less long.
    const bool timed_out = later.at >= earlier.at + (earlier.is_write ? 150ms : 1000ms);
    RC_ASSERT(answered || timed_out);
  }
}

/// Power On follows a read of the status, and goes to a display that has said nothing only once for a
/// command.
void check_power_ons(const Rig& rig, std::ptrdiff_t commands) {
  std::ptrdiff_t unasked_repeats = 0;
  Time last = kNever;
  for (std::size_t i = 1; i < rig.sent.size(); ++i) {
    if (!is_power_on(rig.sent[i])) continue;
    RC_ASSERT((std::set<std::string>{"FF", "20", "02"}.contains(rig.sent[i - 1].request)));
    RC_ASSERT(!rig.sent[i - 1].is_write);
    if (last == kNever || rig.sent[i].heard_before <= last + 100ms) ++unasked_repeats;
    last = rig.sent[i].at;
  }
  RC_ASSERT(unasked_repeats <= commands);
}

/// Power is left out: it changes at the acknowledgement, and silence may stand for standby.
void check_states(const Rig& rig, const Story& story) {
  for (const auto& setting : rig.model.settings) {
    if (!setting.read || setting.read == rig.model.status().read || story.unreadable.contains(setting.key))
      continue;
    for (const auto& payload : rig.published(setting.key)) {
      const auto state = setting.key + '=' + payload;
      RC_LOG() << (payload == "None" || story.true_states.contains(state) ? "" : "false: " + state + '\n');
      RC_ASSERT(payload == "None" || story.true_states.contains(state));
    }
  }
  RC_ASSERT(story.writes_to_stranger == Texts());
}

void holds_for(const std::string& model) {
  const bool is_pinned = !std::isdigit(model[0]) && *rc::gen::arbitrary<bool>();
  const bool has_sound_line = *rc::gen::resize(100, rc::gen::inRange(0, 4)) == 0;
  Rig rig({.model = model,
           .on = *rc::gen::arbitrary<bool>(),
           .options = {.silent_standby = *rc::gen::arbitrary<bool>(),
                       .serial_number = is_pinned ? kOurNumber : ""},
           .seed = *rc::gen::positive<unsigned>(),
           .is_networked = *rc::gen::arbitrary<bool>()});
  Story story(rig, is_pinned, has_sound_line);
  for (auto steps = *rc::gen::inRange(1, 60); steps > 0; --steps) story.play_one();
  story.finish_verify();
  RC_ASSERT(rig.outcomes().size() == story.commands);

  rig.fault("none");
  story.swap_units(false);
  rig.advance(1min);
  rig.by_remote("power", "ON");
  // Long enough for a setting that seemed unanswered to be asked again.
  const auto differs = [&](const catalog::Setting& setting) {
    return setting.read && rig.state(setting.key) != rig.real(setting.key);
  };
  for (int minutes = 0; minutes == 0 || (minutes < 11 && std::ranges::any_of(rig.model.settings, differs));
       ++minutes)
    rig.advance(1min);

  RC_ASSERT(rig.results.size() == story.commands);
  RC_ASSERT(rig.count(to_hex(Bytes{rig.setting(story.button()).write->code})) <= story.presses);
  check_wire(rig);
  RC_ASSERT(rig.simulated.breaches() == 0U || story.late_replies > 1);
  RC_ASSERT(story.second_power_ons == 0);
  RC_ASSERT(story.left_by_verify == Texts());
  check_power_ons(rig, story.power_commands);
  check_states(rig, story);
  for (const auto& setting : rig.model.settings) {
    const auto published = rig.published(setting.key);
    RC_ASSERT(!differs(setting));
    if (setting.read && !published.empty()) RC_ASSERT(published.back() == rig.real(setting.key));
  }
}

class Properties : public testing::TestWithParam<const char*> {};

// For a longer search: RC_PARAMS="max_success=5000" build/tests/display_test --gtest_filter='*Properties*'
TEST_P(Properties, HoldForAnyMixOfCommandsFaultsReloadsAndVerify) {
  setenv("RC_PARAMS", "seed=1 max_success=300", 0);
  EXPECT_TRUE(rc::check([] { holds_for(GetParam()); }));
}

INSTANTIATE_TEST_SUITE_P(Models, Properties,
                         testing::Values("1609wx", "7700fullhd", "p4317q", "p5524q", "1200mp", "c7017t"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace dell2mqtt::display
