#include <rapidcheck.h>

#include "dell2mqtt/protocol/frame.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

template <class T>
const T& pick(const std::vector<T>& items) {
  return items[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, items.size()))];
}

std::string payload_for(const catalog::Setting& setting) {
  if (setting.kind == catalog::Kind::Switch) return pick(Texts{"ON", "OFF", "toggle"});
  if (!setting.options.empty()) return pick(setting.options).label;
  return pick(Texts{"45%", "50%", "55%", "up", "down", "nonsense"});
}

/// Plays a random mix of commands, faults and changes on the display, and notes what must hold afterwards.
class Story {
 public:
  explicit Story(Rig& rig) : rig_(rig) {
    for (const auto& setting : rig.model.settings) {
      if (setting.writable() && setting.kind != catalog::Kind::Secret) settings_.push_back(&setting);
    }
  }

  void play_one() {
    const auto& setting = *pick(settings_);
    const auto kind = pick(Texts{"set", "set", "set", "scene", "press", "power", "fault", "fault", "remote",
                                 "wait", "wait", "get", "port"});
    if (kind == "set") set(setting.key, payload_for(setting));
    if (kind == "press") set(button(), "PRESS");
    if (kind == "power") set("power", pick(Texts{"ON", "ON", "OFF", "toggle"}));
    if (kind == "scene") scene(setting);
    if (kind == "fault") add_fault();
    if (kind == "remote") use_remote(setting);
    if (kind == "wait") rig_.advance(pick(std::vector<Duration>{1ms, 10ms, 300ms, 2s, 7s, 30s}));
    if (kind == "get") rig_.display.get_all(rig_.now());
    if (kind == "port") replug();
  }

  std::string button() const { return rig_.model.find("menu") ? "menu" : "reset_osd"; }

  std::size_t commands = 0;
  std::ptrdiff_t presses = 0;
  std::vector<Time> replugs;

 private:
  void set(const std::string& key, const std::string& payload) {
    RC_LOG() << "set " << key << ' ' << payload << '\n';
    ++commands;
    if (key == button()) ++presses;
    rig_.set(key, payload);
  }

  void scene(const catalog::Setting& setting) {
    const auto payload = R"({"power": ")" + pick(Texts{"ON", "OFF"}) + R"(", "brightness": 3, ")" +
                         setting.key + "\": \"" + payload_for(setting) + "\"}";
    RC_LOG() << "scene " << payload << '\n';
    ++commands;
    if (setting.key == button()) ++presses;
    rig_.scene(payload);
  }

  void add_fault() {
    const auto fault = pick(Texts{"deaf", "lost", "late", "split", "damaged", "doubled", "noise", "trailing",
                                  "stale", "ignored"}) +
                       pick(Texts{"=once", "=0.05", "=0.3"});
    const auto chosen = pick(Texts{fault, fault, fault, fault, "silent", "silent_warm_up", "none"});
    RC_LOG() << "fault " << chosen << '\n';
    rig_.fault(chosen);
  }

  void use_remote(const catalog::Setting& setting) {
    rig_.by_remote("power", pick(Texts{"ON", "ON", "OFF"}));
    if (setting.range) rig_.by_remote(setting.key, setting.range->min);
  }

  void replug() {
    replugs.push_back(rig_.now());
    rig_.replug();
  }

  Rig& rig_;
  std::vector<const catalog::Setting*> settings_;
};

void check_wire(const Rig& rig, const std::vector<Time>& replugs) {
  for (std::size_t i = 1; i < rig.sent.size(); ++i) {
    const auto& earlier = rig.sent[i - 1];
    const auto& later = rig.sent[i];
    if (earlier.is_write && earlier.request == "01") RC_ASSERT(to_seconds(later.at - earlier.at) >= 5.0);

    const bool replugged =
        std::ranges::any_of(replugs, [&](Time at) { return at >= earlier.at && at <= later.at; });
    const auto on_the_wire = protocol::wire_time(earlier.frame.size(), rig.model.baud);
    const bool answered = later.heard_before > earlier.at && later.at >= earlier.at + on_the_wire;
    // The monitor's early firmware is waited for less long.
    const bool timed_out =
        later.at >= earlier.at + (rig.model.early_firmware && earlier.is_write ? 150ms : 1000ms);
    RC_ASSERT(answered || timed_out || replugged);
  }
}

void holds_for(const std::string& model) {
  Rig rig({.model = model, .on = *rc::gen::arbitrary<bool>(), .seed = *rc::gen::positive<unsigned>()});
  Story story(rig);
  for (auto steps = *rc::gen::inRange(1, 60); steps > 0; --steps) story.play_one();
  RC_ASSERT(rig.outcomes().size() == story.commands);

  rig.fault("none");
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
  check_wire(rig, story.replugs);
  for (const auto& setting : rig.model.settings) {
    const auto published = rig.published(setting.key);
    RC_ASSERT(!differs(setting));
    if (setting.read && !published.empty()) RC_ASSERT(published.back() == rig.real(setting.key));
  }
}

class Properties : public testing::TestWithParam<const char*> {};

// For a longer search: RC_PARAMS="max_success=5000" build/tests/display_test --gtest_filter='*Properties*'
TEST_P(Properties, HoldForAnyMixOfCommandsFaultsAndPowerChanges) {
  setenv("RC_PARAMS", "seed=1 max_success=300", 0);
  EXPECT_TRUE(rc::check([] { holds_for(GetParam()); }));
}

INSTANTIATE_TEST_SUITE_P(Models, Properties, testing::Values("1609wx", "7700fullhd", "p4317q", "p5524q"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace dell2mqtt::display
