#pragma once

#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dell2mqtt/display/availability.hpp"
#include "dell2mqtt/display/command.hpp"
#include "dell2mqtt/display/identity.hpp"
#include "dell2mqtt/display/learned_state.hpp"
#include "dell2mqtt/display/store.hpp"
#include "dell2mqtt/display/task.hpp"

namespace dell2mqtt::display {

class Observer;
struct QueuedCommand;

/// Gives one client, `verify`, sole use of the display. The commands of all others wait here.
class Reservation {
 public:
  /// Why its holder should undo its changes and let go. Empty while nobody is waiting.
  const std::string& wanted_because() const { return wanted_because_; }
  void want(const std::string& reason) {
    if (wanted_because_.empty()) wanted_because_ = reason;
  }

  void defer(Command command) {
    want("someone else sent the display a command");
    deferred_.push_back(std::move(command));
  }
  /// Whether the first waiting command begins by switching the power to `on`.
  bool next_switches(bool on) const {
    if (deferred_.empty()) return false;
    const auto& change = deferred_.front().changes.front();
    return on ? change.switches_on() : change.switches_off();
  }
  bool is_full() const { return deferred_.size() >= kLongestQueue; }
  std::vector<Command> take_deferred() { return std::move(deferred_); }

 private:
  std::string wanted_because_;
  std::vector<Command> deferred_;
};

/// What a Display passes to its replacement, when a reload changes its model or its port.
struct Handover {
  LearnedState learned{};
  Store::Contents values{};
  bool was_online = false;
};

/// All the logic of one display: what to send next, and what a reply means. It does no I/O and reads no
/// clock. After each call, call tick() again at wake_at().
class Display {
 public:
  /// Called once a get is answered, with or without a reading. It may not call back into the display.
  using GetDone = std::function<void()>;

  Display(catalog::Unit unit, Options options, Listener& listener, Handover handover = {});
  ~Display();
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;

  /// `mismatch` says how the line differs from what was asked for, if it does.
  void port_opened(Time now, std::string mismatch = {});
  /// The link is reconnecting, and nothing is reported unless that fails.
  void port_interrupted();
  void port_resumed(Time now);
  void port_failed(const std::string& reason, Time now);
  /// Another program is reading the port. An empty `cause` means that it has stopped.
  void port_shared(std::string cause);
  /// Call it with the present time after a frame was sent, since the process may have stalled meanwhile.
  void written_by(Time time);
  void received(ByteView bytes, Time now);
  void tick(Time now);
  Time wake_at() const;

  /// Each command gets exactly one result.
  void submit(Command command, Time now);
  /// Reads one setting, or all, and publishes it even if it hasn't changed.
  void get(const catalog::Setting& setting, Time now, GetDone done = {});
  void get_all(Time now, GetDone done = {});
  /// Polls faster until `end`, so that a change made on the display itself shows within seconds.
  void watch_until(Time end, Time now);
  /// Takes the last values from a state that was published before a restart.
  void restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state);
  void restore_scene(std::string name) { learned_.scenes.restore(std::move(name)); }

  /// Applies a reload that keeps the model and the baud rate. Commands and gets carry on.
  void reconfigure(const catalog::Unit& unit, Options options, Time now);
  /// Fails every pending command as offline, with this reason.
  Handover stop(const std::string& reason, Time now);

  /// Until release(), the commands of submit() wait, and only those of submit_reserved() are queued.
  void reserve() { reservation_.emplace(); }
  void submit_reserved(Command command, Time now);
  void assume_silent_standby() { learned_.power.assume_silent_standby(true); }
  void release(Time now);
  bool is_reserved() const { return reservation_.has_value(); }
  /// Null unless it is reserved.
  Reservation* reservation() { return reservation_ ? &*reservation_ : nullptr; }

  void add_observer(Observer& observer);
  void remove_observer(Observer& observer);

  const Options& options() const { return options_; }
  /// Both are false until the display first comes online or fails to.
  bool is_offline() const { return availability_.is_offline(); }
  bool is_online() const { return availability_.is_online(); }
  bool is_on() const { return is_online() && learned_.power.is_on(); }
  /// Why it is offline.
  const OfflineReason& offline_reason() const { return availability_.offline_reason(); }
  bool has_commands() const;
  std::map<std::string, catalog::Value> waiting_values() const;
  std::optional<CommandStage> stage_of(const catalog::Setting& setting) const;
  /// Whether any get is still to be answered.
  bool is_getting() const;
  /// Whether a command or a get is waiting for the reply that is on its way, and not just for time to pass.
  bool has_waiting_request() const;
  const Store& store() const { return store_; }
  /// The saved scene that it is in, if any, and the one from which "next" counts.
  catalog::Value scene() const { return learned_.scenes.present(store_); }
  std::string scene_position() const { return learned_.scenes.position(store_); }
  const Power& power() const { return learned_.power; }
  const Identity& identity() const { return identity_; }
  Duration learned_gap() const { return learned_.gap.learned(); }
  Duration needed_timeout() const { return learned_.slow_link.needed_timeout(); }
  const Counters& counters() const { return learned_.counters; }

 private:
  /// The objects that do the work. display.cpp connects them.
  struct Parts;

  void configure_power();
  /// Makes the values unknown if they are those of another unit than the pinned one.
  void forget_other_unit();
  /// Starts the coroutine. `waking` is a power ON to try on a display that has just fallen silent, or null.
  void start(QueuedCommand* waking);
  Task<> run(QueuedCommand* waking);
  /// Finishes whatever needs no exchange. Returns when the status must next be read.
  Time review();
  void enqueue(Command command);
  void run_commands(Time now);
  bool takes(const Command& command) const;
  bool takes_gets() const;
  /// Destroys the coroutine, answers the gets from memory, and fails the commands before `kept`.
  void abandon_work(QueuedCommand* kept);

  Options options_;
  Listener& listener_;
  LearnedState learned_;
  Store store_;
  Identity identity_{store_.model(), options_, listener_};
  Availability availability_;
  std::unique_ptr<Parts> parts_;
  std::optional<Reservation> reservation_;
  Time flushed_at_;
  std::optional<Task<>> task_;
};

}  // namespace dell2mqtt::display
