#pragma once

#include <array>
#include <random>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt::simulator {

/// What can go wrong with one exchange. docs/simulator.md describes each.
enum class Fault { Deaf, Lost, Late, Split, Damaged, Doubled, Noise, Trailing, Stale, Ignored };

/// What is wrong with a simulated display, and how often. The same seed gives the same faults.
class Faults {
 public:
  explicit Faults(unsigned seed = 1) : random_(seed) {}

  static std::vector<std::string> names();

  /// Takes "lost", "lost=0.05", "lost=once", "lost=off", "refuse=tint" or "none". Throws a UsageError.
  void set(std::string_view text);

  /// Whether this exchange has the fault.
  bool strikes(Fault fault);
  /// From 0 to `count` - 1.
  std::size_t pick(std::size_t count) { return random_() % count; }

  bool silent = false;
  bool silent_standby = false;
  bool silent_warm_up = false;
  bool endless_warm_up = false;
  bool early_firmware = false;
  bool no_acks = false;
  bool second_power_off = false;
  bool second_crc = false;
  bool reversed_steps = false;
  bool no_signal = false;
  bool presets_reset = false;
  bool nameless_standby = false;
  bool echo = false;
  std::string standby_name;
  Duration late_by = 1500ms;
  Duration stale_for = 500ms;
  Duration deaf_for{};
  Duration zero_hours_for{};
  /// Keys.
  std::set<std::string> refused;
  std::set<std::string> unanswered;
  std::set<std::string> garbage;
  std::set<std::string> unreadable;
  std::set<std::string> slow;
  std::set<std::string> hanging;

 private:
  static constexpr std::size_t kKinds = 10;

  std::minstd_rand random_;
  std::array<double, kKinds> rates_{};
  std::array<int, kKinds> once_{};
};

}  // namespace dell2mqtt::simulator
