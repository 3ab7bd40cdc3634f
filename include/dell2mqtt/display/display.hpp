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

/// One client has the display to itself, and the commands of all others wait here.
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
  /// Whether the first command that waits begins by switching this way.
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

/// What a Display leaves to the one that takes its place, with another model or on another port.
struct Handover {
  LearnedState knowledge{};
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
  /// Another program reads the port, or with no `cause` has stopped doing so.
  void port_shared(std::string cause);
  /// After a call that has sent a frame. The process may have been held up since that call's time.
  void written_by(Time time);
  void received(ByteView bytes, Time now);
  void tick(Time now);
  Time wake_at() const;

  /// Each command gets exactly one result.
  void submit(Command command, Time now);
  /// Reads one setting, or all, and publishes it even if it hasn't changed.
  void get(const catalog::Setting& setting, Time now, GetDone done = {});
  void get_all(Time now, GetDone done = {});
  /// Until then, a change made on the display itself is found within seconds.
  void watch_until(Time end, Time now);
  /// Takes the last values from a state that was published before a restart.
  void restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state);

  /// Takes the owner's choices in `unit`, and the options, with the same model and baud rate as before. All
  /// that is under way goes on.
  void reconfigure(const catalog::Unit& unit, Options options, Time now);
  /// Gives each command that is under way its result, with this reason for being offline.
  Handover stop(const std::string& reason, Time now);

  /// From now on, until release(), only the commands of submit_reserved() join those that are under way.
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
  /// Neither holds until the first news.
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
  /// `waking` is a command to try on a display that has just been found silent.
  void start(QueuedCommand* waking);
  Task<> run(QueuedCommand* waking);
  /// Reports all that needs no exchange, and gives the time at which the status is next needed.
  Time review();
  void enqueue(Command command);
  void run_commands(Time now);
  bool takes(const Command& command) const;
  bool takes_gets() const;
  /// Ends the coroutine, the gets, and the commands up to `kept`.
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
