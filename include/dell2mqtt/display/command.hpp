#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "dell2mqtt/catalog/input.hpp"

namespace dell2mqtt::display {

enum class Code {
  UnknownSetting,
  ReadOnly,
  InvalidValue,
  Forbidden,
  Offline,
  NotOn,
  Refused,
  Timeout,
  NotApplied,
  Busy,
  TooLarge,
};

/// As in a result: "not_on".
std::string_view to_string(Code code);

struct Failure {
  Code code;
  std::string message;
};

/// What a command asks of one setting, or else raw bytes to send.
struct Change {
  const catalog::Setting* setting = nullptr;
  catalog::Input input{};
  Bytes raw{};

  /// The value asked for, unless this is a press, a toggle, a step or a secret. Only these can be superseded.
  const catalog::Value* target() const;
  bool is_power() const { return setting && setting->role == catalog::Role::Power; }
  bool switches_on() const;
  bool switches_off() const;
};

struct Result;

/// What a result carries back to the command's sender.
struct Envelope {
  std::string transaction{};  ///< As JSON.
  std::string response_topic{};
  std::string correlation_data{};
  /// For a sender in this process. It may not call back into the display.
  std::function<void(const Result&)> on_result{};
  /// For the console's activity: who in this process sent it, as JSON, and the number of its entry there.
  std::string sender{};
  std::uint64_t entry = 0;
};

struct Command {
  std::vector<std::string> keys{};  ///< Those that its result names.
  std::vector<Change> changes{};    ///< In the order in which they run.
  bool is_scene = false;
  std::string saved_scene{};           ///< The name of the one that it recalls, if any.
  std::optional<Failure> rejection{};  ///< Set if nothing of it may be sent.
  Envelope envelope{};
  std::string group{};      ///< The one to which it was sent, if any.
  bool republishes = true;  ///< Whether its settings are published after it, even if they are unchanged.
};

/// Keys, each with what went wrong with it.
using Reasons = std::vector<std::pair<std::string, std::string>>;

struct Result {
  std::optional<Failure> failure{};  ///< The first.
  bool superseded = false;
  std::vector<std::pair<std::string, catalog::Value>> data{};
  Envelope envelope{};
  bool ran = false;                     ///< False if it was rejected or superseded, and so changed nothing.
  std::vector<std::string> replaced{};  ///< The keys to which a newer command gave other values.
  Reasons failures{};                   ///< Each change that failed. A rejected command has none.
};

/// How far a queued command has come with its first change.
enum class CommandStage {
  Waiting,
  Running,
  InTransition,  ///< Its power command is sent, and the display is switching on or off.
};

/// How many commands may wait for one display.
inline constexpr std::size_t kLongestQueue = 256;
inline constexpr std::size_t kLargestPayload = 16UL * 1024;
inline constexpr int kDeepestJson = 8;

enum class Audience { Display, Group };

// These return nothing for a group's command that names no key of this display. A `scene` of "next" or
// "previous" counts from `scene_now`.

/// A payload sent to one key.
std::optional<Command> parse_set(const catalog::Unit& unit, std::string_view key, std::string_view payload,
                                 Audience audience = Audience::Display, std::string_view scene_now = {});
/// A JSON object of keys and values.
std::optional<Command> parse_scene(const catalog::Unit& unit, std::string_view payload,
                                   Audience audience = Audience::Display, std::string_view scene_now = {});

/// For a key that isn't in the display's `allow`.
Failure forbidden(std::string_view key);

}  // namespace dell2mqtt::display
