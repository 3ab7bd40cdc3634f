#include "display/story.hpp"

#include <rapidcheck.h>

namespace dell2mqtt::display {
namespace {

/// Only the stranger has these hours.
constexpr std::int64_t kStrangersHours = 6666;

template <class T>
const T& pick(const std::vector<T>& items) {
  return items[*rc::gen::resize(100, rc::gen::inRange<std::size_t>(0, items.size()))];
}

std::string payload_for(const catalog::Setting& setting) {
  if (setting.kind == catalog::Kind::Switch) return pick(Texts{"ON", "OFF", "toggle"});
  if (!setting.options.empty()) return pick(setting.options).label;
  return pick(Texts{"45%", "50%", "55%", "up", "down", "nonsense"});
}

Duration pick_time() { return pick(std::vector<Duration>{1ms, 10ms, 300ms, 2s, 7s, 30s}); }

}  // namespace

bool is_power_on(const Rig::Sent& sent) {
  return sent.is_write && (sent.request == "01" || sent.request == "20 01");
}

Story::Story(Rig& rig, bool is_pinned, bool has_sound_line)
    : rig_(rig), is_pinned_(is_pinned), has_sound_line_(has_sound_line) {
  for (const auto& setting : rig.model.settings) {
    if (setting.writable() && setting.kind != catalog::Kind::Secret) settings_.push_back(&setting);
    true_states.insert(setting.key + '=' + rig.real(setting.key));
  }
  rig.simulated.device().on_change = [this](const catalog::Setting& setting, const catalog::Value& value) {
    if (!is_stranger_) true_states.insert(setting.key + '=' + catalog::to_text(value));
  };
  rig.simulated.on_request = [this](ByteView /*frame*/) { note_request(); };
}

void Story::note_request() {
  const auto& sent = rig_.sent.back();
  if (is_stranger_ && sent.is_write && !is_power_on(sent)) writes_to_stranger.push_back(sent.request);
  if (std::exchange(breaches_, rig_.simulated.breaches()) != rig_.simulated.breaches()) {
    for (const auto& each : std::span(rig_.sent).last(std::min<std::size_t>(rig_.sent.size(), 4)))
      RC_LOG() << "    a breach by " << each.request << " at " << (each.at - Time()) / 1ms << " ms\n";
  }
  if (!is_power_on(sent)) return;
  const bool is_warming = rig_.real("status") == "warming_up";
  if (is_warming && is_warming_by_us_) ++second_power_ons;
  is_warming_by_us_ = is_warming_by_us_ || !is_warming;
}

void Story::play_one() {
  const auto& setting = *pick(settings_);
  const auto kind = pick(Texts{"set",   "set",    "set",  "scene",  "press",  "power",  "fault",
                               "fault", "remote", "wait", "wait",   "wait",   "get",    "port",
                               "quirk", "idle",   "swap", "reload", "verify", "freeze", "watch"});
  RC_LOG() << to_seconds(rig_.now().time_since_epoch()) << ' ' << kind << '\n';
  if (kind == "set") set(setting.key, payload_for(setting));
  if (kind == "press") set(button(), "PRESS");
  if (kind == "power") set("power", pick(Texts{"ON", "ON", "OFF", "toggle"}));
  if (kind == "scene") scene(setting);
  if (kind == "wait") rig_.advance(pick_time());
  if (kind == "freeze") rig_.freeze(pick_time());
  if (kind == "get") rig_.display.get_all(rig_.now());
  if (kind == "watch") rig_.display.watch_until(rig_.now() + 1min, rig_.now());
  if (kind == "idle") rig_.interrupt();
  if (kind == "reload") reload();
  if (kind == "verify") start_verify();
  if (kind == "port") rig_.unplug_for(pick(std::vector<Duration>{0s, 0s, 3s, 30s}));
  was_unplugged_ = was_unplugged_ || kind == "port";
  if (has_sound_line_) return;
  if (kind == "fault") add_fault();
  if (kind == "quirk") add_quirk(setting);
  if (kind == "remote") use_remote(setting);
  if (kind == "swap" && is_pinned_) swap_units(!is_stranger_);
}

void Story::swap_units(bool to_stranger) {
  if (is_stranger_ == to_stranger) return;
  rig_.interrupt();
  rig_.simulated.disconnect();
  is_stranger_ = true;
  rig_.by_remote("serial_number", to_stranger ? "STRANGER" : kOurNumber);
  rig_.by_remote("backlight_hours", to_stranger ? kStrangersHours : 1234);
  is_stranger_ = to_stranger;
  for (const auto* setting : settings_) true_states.insert(setting->key + '=' + rig_.real(setting->key));
}

void Story::set(const std::string& key, const std::string& payload) {
  RC_LOG() << "  " << key << ' ' << payload << '\n';
  ++commands;
  if (key == button()) ++presses;
  if (key == "power") ++power_commands;
  rig_.set(key, payload);
}

void Story::scene(const catalog::Setting& setting) {
  const auto payload = R"({"power": ")" + pick(Texts{"ON", "OFF"}) +
                       (rig_.model.find("brightness") ? R"(", "brightness": 3, ")" : R"(", ")") +
                       setting.key + "\": \"" + payload_for(setting) + "\"}";
  RC_LOG() << "  " << payload << '\n';
  ++commands;
  ++power_commands;
  if (setting.key == button()) ++presses;
  rig_.scene(payload);
}

void Story::add_fault() {
  const auto fault = pick(Texts{"deaf", "lost", "late", "split", "damaged", "doubled", "noise", "trailing",
                                "stale", "ignored"}) +
                     pick(Texts{"=once", "=0.05", "=0.3"});
  const auto chosen = pick(Texts{fault, fault, fault, fault, "silent", "silent_warm_up", "none"});
  RC_LOG() << "  " << chosen << '\n';
  if (chosen.starts_with("late")) late_replies += chosen == "late=once" ? 1 : 2;
  rig_.fault(chosen);
}

void Story::add_quirk(const catalog::Setting& setting) {
  const auto fault = pick(Texts{"echo", "no_acks", "second_power_off", "silent_standby", "presets_reset",
                                "nameless_standby", "standby_name=Dell", "unreadable=" + setting.key,
                                "deaf_for=100ms", "zero_hours_for=3", "slow=" + setting.key});
  RC_LOG() << "  " << fault << '\n';
  if (fault.starts_with("unreadable")) unreadable.insert(setting.key);
  if (fault.starts_with("slow")) late_replies += 2;
  if (fault.starts_with("standby_name")) true_states.insert("model_name=Dell");
  rig_.fault(fault);
}

void Story::use_remote(const catalog::Setting& setting) {
  was_touched_ = true;
  is_warming_by_us_ = is_warming_by_us_ && rig_.real("status") == "warming_up";
  const auto power = pick(Texts{"ON", "ON", "OFF"});
  RC_LOG() << "  " << power << '\n';
  rig_.by_remote("power", power);
  if (setting.range) rig_.by_remote(setting.key, setting.range->min);
}

/// As in the bridge, a Display is replaced only once `verify` has let go of it.
void Story::reload() {
  auto options = rig_.display.options();
  const auto change = pick(Texts{"allow", "poll", "gap", "silent_standby", "model"});
  RC_LOG() << "  " << change << '\n';
  if (change == "poll") options.fast_poll = pick(std::vector<Duration>{500ms, 2s, 20s});
  if (change == "gap") options.gap = pick(std::vector<std::optional<Duration>>{std::nullopt, 150ms});
  if (change == "silent_standby") options.silent_standby = !options.silent_standby;
  if (change == "model") {
    if (verifier_) verifier_->interrupt();
    finish_verify();
    rig_.replace();
  } else {
    rig_.reconfigure(options, change == "allow" ? std::set<std::string>{"raw"} : std::set<std::string>());
  }
}

Story::State Story::real_state() {
  State state;
  for (const auto* setting : settings_) {
    if (setting->read && !unreadable.contains(setting->key)) state[setting->key] = rig_.real(setting->key);
  }
  return state;
}

void Story::start_verify() {
  if (verifier_) {
    verifier_->interrupt();
    return;
  }
  const verify::Plan plan{.write = true, .power = *rc::gen::arbitrary<bool>()};
  RC_LOG() << "  power " << plan.power << '\n';
  if (plan.power) power_commands += 3;
  before_verify_.clear();
  // Only when it is about to change anything have all earlier commands surely ended.
  const auto progress = [this](const std::string& line) {
    if (!line.starts_with("Reading")) RC_LOG() << "    " << line << '\n';
    if (!before_verify_.empty() || !(line.starts_with("Moving") || line.starts_with("Switching"))) return;
    before_verify_ = real_state();
    // One that is on and answers nothing can't be told from one in standby.
    if (line == "Switching on" && before_verify_["power"] == "ON" && !has_sound_line_)
      before_verify_.erase("power");
  };
  was_touched_ = was_unplugged_ = false;
  verifier_.emplace(rig_.display, plan, progress, rig_.now());
  rig_.on_step = [this] { tick_verify(); };
}

void Story::tick_verify() {
  // The commands that it has kept waiting start in its last tick.
  auto after = real_state();
  const auto* reservation = rig_.display.reservation();
  if (reservation && reservation->next_switches(after["power"] == "ON")) after.erase("power");
  verifier_->tick(rig_.now());
  if (!verifier_->is_done()) return;

  const auto told = verifier_->report().not_put_back;
  // One that a bad line silences seems to have obeyed Power Off.
  if (rig_.display.power().state() == Power::State::SilentStandby && !has_sound_line_) after.erase("power");
  const bool has_excuse = !has_sound_line_ || was_unplugged_;
  for (const auto& [key, value] : before_verify_) {
    if (was_touched_ || !after.contains(key) || after[key] == value) continue;
    if (!has_excuse || std::ranges::count(told, key, &report::Difference::key) == 0)
      left_by_verify.push_back(key);
  }
  verifier_.reset();
  rig_.on_step = {};
}

void Story::finish_verify() {
  for (const auto limit = rig_.now() + 1h; verifier_ && rig_.now() < limit;) rig_.advance(1s);
  RC_ASSERT(!verifier_);
}

}  // namespace dell2mqtt::display
