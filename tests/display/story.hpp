#pragma once

#include "dell2mqtt/verify/verifier.hpp"
#include "display/rig.hpp"

namespace dell2mqtt::display {

inline constexpr auto kOurNumber = "SIMULATED0001";

bool is_power_on(const Rig::Sent& sent);

/// Plays a random mix of commands, faults, reloads, runs of `verify` and changes on the display, and notes
/// what must hold afterwards.
class Story {
 public:
  /// With a sound line there are no faults and no quirks, and nobody touches the display.
  Story(Rig& rig, bool is_pinned, bool has_sound_line);

  void play_one();
  void finish_verify();
  /// The two units differ only in their numbers and their hours.
  void swap_units(bool to_stranger);
  std::string button() const { return rig_.model.find("menu") ? "menu" : "reset_osd"; }

  std::size_t commands = 0;
  std::ptrdiff_t presses = 0;
  std::ptrdiff_t power_commands = 0;
  std::set<std::string> true_states;  ///< "brightness=60" for each value that our display has had.
  std::set<std::string> unreadable;
  Texts writes_to_stranger;
  /// After two, nothing can tell whether a reply is the last request's own.
  int late_replies = 0;
  int second_power_ons = 0;  ///< Those that came during the warm-up that an earlier one began.
  Texts left_by_verify;      ///< Changed, and either not in its report or with no excuse.

 private:
  using State = std::map<std::string, std::string>;

  void note_request();
  void set(const std::string& key, const std::string& payload);
  void scene(const catalog::Setting& setting);
  void add_fault();
  void add_quirk(const catalog::Setting& setting);
  void use_remote(const catalog::Setting& setting);
  void reload();
  void start_verify();
  void tick_verify();
  State real_state();

  Rig& rig_;
  bool is_pinned_;
  bool has_sound_line_;
  bool is_stranger_ = false;
  bool is_warming_by_us_ = false;
  std::size_t breaches_ = 0;
  std::vector<const catalog::Setting*> settings_;

  std::optional<verify::Verifier> verifier_;
  State before_verify_;
  bool was_touched_ = false;  ///< Since then, by another than the bridge.
  bool was_unplugged_ = false;
};

}  // namespace dell2mqtt::display
