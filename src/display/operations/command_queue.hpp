#pragma once

#include <functional>
#include <list>

#include "dell2mqtt/display/command.hpp"

namespace dell2mqtt::display {

/// A command in the queue. Each of its changes is removed once it has ended.
struct QueuedCommand {
  Command command;
  Time arrived;
  std::uint64_t revision = 0;                  ///< The store's, when it arrived and again when its turn came.
  bool was_held = false;                       ///< It has had to wait for the display to be on.
  CommandStage stage = CommandStage::Waiting;  ///< This and the next four describe the first change.
  bool outdated = false;                       ///< A newer value has come while it runs.
  bool to_on = false;
  bool acknowledged = false;
  int power_tries = 0;

  std::optional<Failure> failure{};
  Reasons failures{};
  bool all_superseded = true;           ///< No change of it has ended in any other way yet.
  std::vector<std::string> replaced{};  ///< As in its result.
  std::string raw_reply{};
  std::vector<Envelope> joined{};  ///< Those of the later steps that were added to this one.

  const Change& change() const { return command.changes.front(); }
  bool is_done() const { return command.changes.empty(); }

  /// Each of these ends the first change.
  void complete(std::optional<Failure> outcome = {});
  void drop();
  /// Fails all remaining changes.
  void abort(const Failure& cause);
};

/// The commands of one display, in the order of their arrival.
class CommandQueue {
 public:
  static Failure too_many();

  /// Supersedes the waiting values that `command` replaces. A step is added to one that waits right
  /// before it. A command that is rejected, or that finds the queue full, joins it as one that is already
  /// done.
  void add(Command command, Time now, std::uint64_t revision);

  bool empty() const { return commands_.empty(); }
  std::list<QueuedCommand>& commands() { return commands_; }
  const std::list<QueuedCommand>& commands() const { return commands_; }
  /// Whether a waiting command is about to switch the display on.
  bool has_power_on() const;
  /// The stage of the next change to this setting, if one is queued.
  std::optional<CommandStage> stage_of(const catalog::Setting& setting) const;

  /// The command to run while the display is on: the oldest, except that those which were held for power run
  /// as the parts of one scene would.
  QueuedCommand* next_while_on();
  /// The first command that starts with power ON.
  QueuedCommand* first_power_on();
  /// Ends the commands before `kept`, and those after it that have begun. `kept` itself starts afresh.
  void abort_until(QueuedCommand* kept, const std::function<Failure(const QueuedCommand&)>& cause);

 private:
  /// Whether the command was a step that could be added to the last one. Both then get the same result.
  bool add_to_last_step(Command& command);
  bool has_room_for(const Command& command) const;

  std::list<QueuedCommand> commands_;
};

}  // namespace dell2mqtt::display
