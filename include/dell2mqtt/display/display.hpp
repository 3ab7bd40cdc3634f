#pragma once

#include <optional>
#include <vector>

#include "dell2mqtt/display/availability.hpp"
#include "dell2mqtt/display/gets.hpp"
#include "dell2mqtt/display/jobs.hpp"
#include "dell2mqtt/display/live_poll.hpp"
#include "dell2mqtt/display/reservation.hpp"

namespace dell2mqtt::display {

/// What a Display leaves to the one that takes its place, with another model or on another port.
struct Handover {
  Knowledge knowledge{};
  Store::Contents values{};
  bool was_online = false;
};

/// All the logic of one display: what to send next, and what a reply means. It does no I/O and reads no
/// clock. After each call, call tick() again at wake_at().
class Display {
 public:
  Display(catalog::Unit unit, Options options, Listener& listener, Handover handover = {});
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;

  /// `mismatch` says how the line differs from what was asked for, if it does.
  void port_opened(Time now, std::string mismatch = {});
  /// The link is reconnecting, and nothing is reported unless that fails.
  void port_interrupted();
  void port_resumed(Time now);
  void port_failed(const std::string& reason, Time now);
  /// Another program reads the port, or with no `cause` has stopped doing so.
  void port_shared(std::string cause) { presence_.set_other_reader(std::move(cause)); }
  /// After a call that has sent a frame. The process may have been held up since that call's time.
  void written_by(Time time) { wire_.written_by(time); }
  void received(ByteView bytes, Time now);
  void tick(Time now);
  Time wake_at() const { return wire_.wake_at(); }

  /// Each command gets exactly one result.
  void submit(Command command, Time now);
  /// Reads one setting, or all, and publishes it even if it hasn't changed.
  void get(const catalog::Setting& setting, Time now, Gets::Done done = {});
  void get_all(Time now, Gets::Done done = {});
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
  void assume_silent_standby() { known_.power.assume_silent_standby(true); }
  void release(Time now);
  bool is_reserved() const { return reservation_.has_value(); }
  /// Null unless it is reserved.
  Reservation* reservation() { return reservation_ ? &*reservation_ : nullptr; }

  void add_observer(Observer& observer) { wire_.observers().push_back(&observer); }
  void remove_observer(Observer& observer) { std::erase(wire_.observers(), &observer); }

  const Options& options() const { return options_; }
  /// Neither holds until the first news.
  bool is_offline() const { return availability_.is_offline(); }
  bool is_online() const { return availability_.is_online(); }
  bool is_on() const { return is_online() && known_.power.is_on(); }
  /// Why it is offline.
  const OfflineReason& offline_reason() const { return availability_.offline_reason(); }
  bool has_commands() const { return !jobs_.empty(); }
  std::map<std::string, catalog::Value> waiting_values() const { return jobs_.waiting(); }
  auto stage_of(const catalog::Setting& setting) const { return jobs_.queue().stage_of(setting); }
  /// Whether any get is still to be answered.
  bool is_getting() const { return !gets_.empty(); }
  /// Whether a command or a get is waiting for the reply that is on its way, and not just for time to pass.
  bool has_waiting_request() const { return (has_commands() || is_getting()) && wire_.line().is_active(); }
  const Store& store() const { return store_; }
  const Power& power() const { return known_.power; }
  const Identity& identity() const { return identity_; }
  Duration learned_gap() const { return known_.gap.learned(); }
  Duration needed_timeout() const { return known_.slow_line.needed_timeout(); }
  const Counters& counters() const { return known_.counters; }

 private:
  Context context();
  void configure_power();
  /// Makes the values unknown if they are those of another unit than the pinned one.
  void forget_other_unit();
  /// `waking` is a job to try on a display that has just been found silent.
  void start(Job* waking);
  Task<> run(Job* waking);
  /// Reports all that needs no exchange, and gives the time at which the status is next needed.
  Time review();
  void enqueue(Command command);
  void run_commands(Time now);
  bool takes(const Command& command) const;
  bool takes_gets() const;
  /// Ends the coroutine, the gets, and the commands up to `kept`.
  void abandon_work(Job* kept);

  Options options_;
  Listener& listener_;
  Knowledge known_;
  Store store_;
  const catalog::Model& model_ = *store_.unit().model;
  Wire wire_{model_, options_, listener_, known_};
  Presence presence_{model_, options_, listener_, known_.power};
  Identity identity_{model_, options_, listener_};
  Availability availability_;
  Poller poller_{model_, options_};

  StatusReader status_{context()};
  Reader reader_{context(), status_};
  Gets gets_{context(), status_, reader_};
  Jobs jobs_{context(), status_, reader_};
  LivePoll live_poll_{context(), status_, reader_};
  std::optional<Reservation> reservation_;
  Time flushed_at_;
  std::optional<Task<>> task_;
};

}  // namespace dell2mqtt::display
