#include <rapidcheck.h>

#include "dell2mqtt/protocol/frame.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {
namespace {

constexpr auto kOurNumber = "SIMULATED0001";
/// Only the stranger has these hours.
constexpr std::int64_t kStrangersHours = 6666;

bool is_power_on(const Rig::Sent& sent) {
  return sent.is_write && (sent.request == "01" || sent.request == "20 01");
}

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
  Story(Rig& rig, bool is_pinned) : rig_(rig), is_pinned_(is_pinned) {
    for (const auto& setting : rig.model.settings) {
      if (setting.writable() && setting.kind != catalog::Kind::Secret) settings_.push_back(&setting);
      true_states.insert(setting.key + '=' + rig.real(setting.key));
    }
    rig.simulated.device().on_change = [this](const catalog::Setting& setting, const catalog::Value& value) {
      if (!is_stranger_) true_states.insert(setting.key + '=' + catalog::to_text(value));
    };
    rig.simulated.on_request = [this](ByteView /*frame*/) {
      const auto& sent = rig_.sent.back();
      if (is_stranger_ && sent.is_write && !is_power_on(sent)) writes_to_stranger.push_back(sent.request);
    };
  }

  void play_one() {
    const auto& setting = *pick(settings_);
    const auto kind = pick(Texts{"set", "set", "set", "scene", "press", "power", "fault", "fault", "remote",
                                 "wait", "wait", "get", "port", "quirk", "idle", "swap"});
    if (kind == "set") set(setting.key, payload_for(setting));
    if (kind == "press") set(button(), "PRESS");
    if (kind == "power") set("power", pick(Texts{"ON", "ON", "OFF", "toggle"}));
    if (kind == "scene") scene(setting);
    if (kind == "fault") add_fault();
    if (kind == "remote") use_remote(setting);
    if (kind == "wait") rig_.advance(pick(std::vector<Duration>{1ms, 10ms, 300ms, 2s, 7s, 30s}));
    if (kind == "get") rig_.display.get_all(rig_.now());
    if (kind == "port") replug();
    if (kind == "quirk") add_quirk(setting);
    if (kind == "idle") interrupt();
    if (kind == "swap" && is_pinned_) swap_units(!is_stranger_);
  }

  /// The two units differ only in their numbers and their hours.
  void swap_units(bool to_stranger) {
    if (is_stranger_ == to_stranger) return;
    RC_LOG() << "swap\n";
    interrupt();
    is_stranger_ = true;
    rig_.by_remote("serial_number", to_stranger ? "STRANGER" : kOurNumber);
    rig_.by_remote("backlight_hours", to_stranger ? kStrangersHours : 1234);
    is_stranger_ = to_stranger;
    for (const auto* setting : settings_) true_states.insert(setting->key + '=' + rig_.real(setting->key));
  }

  std::string button() const { return rig_.model.find("menu") ? "menu" : "reset_osd"; }

  std::size_t commands = 0;
  std::ptrdiff_t presses = 0;
  std::ptrdiff_t power_commands = 0;
  std::vector<Time> replugs;
  std::set<std::string> true_states;  ///< "brightness=60" for each value that our display has had.
  std::set<std::string> unreadable;
  Texts writes_to_stranger;

 private:
  void set(const std::string& key, const std::string& payload) {
    RC_LOG() << "set " << key << ' ' << payload << '\n';
    ++commands;
    if (key == button()) ++presses;
    if (key == "power") ++power_commands;
    rig_.set(key, payload);
  }

  void scene(const catalog::Setting& setting) {
    const auto payload = R"({"power": ")" + pick(Texts{"ON", "OFF"}) +
                         (rig_.model.find("brightness") ? R"(", "brightness": 3, ")" : R"(", ")") +
                         setting.key + "\": \"" + payload_for(setting) + "\"}";
    RC_LOG() << "scene " << payload << '\n';
    ++commands;
    ++power_commands;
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

  void add_quirk(const catalog::Setting& setting) {
    const auto fault = pick(Texts{"echo", "no_acks", "second_power_off", "silent_standby", "presets_reset",
                                  "nameless_standby", "standby_name=Dell", "unreadable=" + setting.key});
    RC_LOG() << "fault " << fault << '\n';
    if (fault.starts_with("unreadable")) unreadable.insert(setting.key);
    if (fault.starts_with("standby_name")) true_states.insert("model_name=Dell");
    rig_.fault(fault);
  }

  void interrupt() {
    RC_LOG() << "interrupt\n";
    rig_.interrupt();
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
  bool is_pinned_;
  bool is_stranger_ = false;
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
    // A display that has shown that it acknowledges nothing is waited for less long.
    const bool timed_out = later.at >= earlier.at + (earlier.is_write ? 150ms : 1000ms);
    RC_ASSERT(answered || timed_out || replugged);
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
  Rig rig({.model = model,
           .on = *rc::gen::arbitrary<bool>(),
           .options = {.silent_standby = *rc::gen::arbitrary<bool>(),
                       .serial_number = is_pinned ? kOurNumber : ""},
           .seed = *rc::gen::positive<unsigned>(),
           .is_networked = *rc::gen::arbitrary<bool>()});
  Story story(rig, is_pinned);
  for (auto steps = *rc::gen::inRange(1, 60); steps > 0; --steps) story.play_one();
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
  check_wire(rig, story.replugs);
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
TEST_P(Properties, HoldForAnyMixOfCommandsFaultsAndPowerChanges) {
  setenv("RC_PARAMS", "seed=1 max_success=300", 0);
  EXPECT_TRUE(rc::check([] { holds_for(GetParam()); }));
}

INSTANTIATE_TEST_SUITE_P(Models, Properties,
                         testing::Values("1609wx", "7700fullhd", "p4317q", "p5524q", "1200mp", "c7017t"),
                         [](const auto& info) { return info.param; });

}  // namespace
}  // namespace dell2mqtt::display
