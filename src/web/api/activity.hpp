#pragma once

#include <map>
#include <string>
#include <vector>

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/display/json.hpp"

namespace dell2mqtt::web {

/// Each display's last commands with their outcomes, and the changes that were made on the display itself. It
/// reads no clock. docs/console.md gives the shape of an entry.
///
/// A `sender` is a JSON object whose keys go into the entry as they are. It is empty for MQTT.
class Activity {
 public:
  static constexpr std::size_t kMostEntries = 50;
  /// Commands for one key that follow each other this closely are one entry, as from a slider or a knob.
  static constexpr Duration kGestureGap = 5s;
  /// What is read within this time of a command that can change it is listed with that command.
  static constexpr Duration kEffectTime = 15s;
  /// After this, an outcome is only in the list of all.
  static constexpr Duration kNewsTime = 1h;

  enum class Status { Waiting, Ok, Superseded, Error, Skipped };

  /// Gives the number of its entry.
  std::uint64_t command_taken(const std::string& id, const display::Command& command,
                              const catalog::Unit& unit, Time now);
  void command_ended(const std::string& id, const display::Result& result, Time now);
  /// Makes an entry unless a command or `verify` is changing that setting, or a command may just have.
  void value_changed(const std::string& id, const display::Display& display, const catalog::Setting& setting,
                     Time now);
  /// For what sets no value: a command that passed this display over, or a run of `verify`.
  std::uint64_t note(const std::string& id, std::string sender, Status status, Time now);
  /// Ends the failures whose cause has passed.
  void review(const std::string& id, const display::Display& display);
  void forget_unless(const std::function<bool(const std::string& id)>& exists);

  /// Both have the newest first.
  Json all(const std::string& id, Time now) const;
  /// The commands that wait, the failures that still stand, and the last command of a batch.
  Json outcomes(const std::string& id, Time now) const;

 private:
  struct Entry {
    Time at;
    Status status;
    std::string sender;
    std::string group{};
    display::Values values{};
    bool has_power = false;
    bool has_side_effects = false;  ///< As a key of the remote has, or a change of the source or the mode.
    bool is_of_batch = false;
    Time ended = kNever;
    display::Values effects{};  ///< What the display had afterwards, where that isn't in `values`.
    std::uint64_t number = 0;
    unsigned count = 1;
    std::optional<display::Failure> failure{};
    display::Reasons failures{};
    std::vector<std::string> replaced{};
    std::vector<std::string> standing{};  ///< The keys that have failed, and that nothing has changed since.

    bool continues(const Entry& earlier) const;
    bool may_have_changed(const catalog::Setting& setting, Time now) const;
    Json to_json(Time now) const;
  };
  using Entries = std::vector<Entry>;

  std::uint64_t add(Entries& entries, Entry entry);
  static void end_failures(Entries& entries, const std::string& key);
  const Entries& entries_of(const std::string& id) const;

  std::map<std::string, Entries> entries_;  ///< By display, the oldest first.
  std::uint64_t last_number_ = 0;
};

}  // namespace dell2mqtt::web
