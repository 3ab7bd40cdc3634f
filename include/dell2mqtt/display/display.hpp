#pragma once

#include <optional>
#include <vector>

#include "dell2mqtt/display/availability.hpp"
#include "dell2mqtt/display/power_switch.hpp"
#include "dell2mqtt/display/writer.hpp"

namespace dell2mqtt::display {

/// All the logic of one display: what to send next, and what a reply means. It does no I/O and reads no
/// clock. After each call, call tick() again at wake_at().
class Display {
 public:
  Display(catalog::Unit unit, Options options, Listener& listener);
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;

  /// `mismatch` says how the line differs from what was asked for, if it does.
  void port_opened(Time now, std::string mismatch = {});
  /// The link is reconnecting, and nothing is reported unless that fails.
  void port_interrupted() { wire_.pause(); }
  void port_resumed(Time now);
  void port_failed(const std::string& reason, Time now);
  void received(ByteView bytes, Time now);
  void tick(Time now);
  Time wake_at() const { return wire_.wake_at(); }

  /// Each command gets exactly one result.
  void submit(Command command, Time now);
  /// Reads one setting, or all, and publishes it even if it hasn't changed.
  void get(const catalog::Setting& setting, Time now);
  void get_all(Time now);
  /// Takes the last values from a state that was published before a restart.
  void restore(const std::vector<std::pair<const catalog::Setting*, catalog::Value>>& state);
  /// Gives each command that is under way its result, with this reason for being offline.
  void stop(const std::string& reason, Time now);

  void add_observer(Observer& observer) { wire_.observers().push_back(&observer); }
  void remove_observer(Observer& observer) { std::erase(wire_.observers(), &observer); }
  void set_silent_standby(bool is_silent) { options_.silent_standby = is_silent; }

  const Options& options() const { return options_; }
  /// Neither holds until the first news.
  bool is_offline() const { return availability_.is_offline(); }
  bool is_online() const { return availability_.is_online(); }
  bool is_on() const { return is_online() && presence_.power().is_on(); }
  /// Why it is offline.
  const Absence& absence() const { return availability_.absence(); }
  /// Whether a get is still to be answered.
  bool is_getting() const { return !gets_.empty() || get_all_since_ || get_all_again_; }
  /// Whether a command or a get is waiting for the reply that is on its way, and not just for time to pass.
  bool has_waiting_request() const { return (!queue_.empty() || is_getting()) && wire_.is_exchanging(); }
  const Store& store() const { return store_; }
  const Counters& counters() const { return counters_; }

 private:
  Context context();
  /// `waking` is a job to try on a display that has just been found silent.
  void start(Job* waking);
  Task<> run(Job* waking);
  Task<> run_job(Job& job);
  Task<> serve_get();
  Job* next_job();
  /// Each ends what needs no exchange to end, and gives the time at which it next needs the status.
  Time review_get_all();
  Time review_jobs();
  Time review_held(Job& job);
  void give_up_transition();
  void report_jobs();
  void report(Job& job);
  bool takes(const Command& command) const;
  /// Ends the coroutine, the gets, and the commands up to `kept`.
  void abandon_work(Job* kept);
  bool can_read() const;
  /// One that is on and has only missed a status read will most likely answer the next.
  bool takes_gets() const { return can_read() || is_on(); }

  Options options_;
  Listener& listener_;
  Counters counters_;
  Store store_;
  Wire wire_;
  Presence presence_;
  Availability availability_{listener_, counters_};
  Poller poller_;
  Settling settling_;
  AckTimeout ack_timeout_{options_, wire_};
  Queue queue_;

  StatusReader status_{context()};
  Reader reader_{context(), status_};
  Writer writer_{context(), status_, reader_, ack_timeout_};
  PowerSwitch power_switch_{context(), status_, ack_timeout_};

  std::vector<const catalog::Setting*> gets_;
  std::optional<Time> get_all_since_;
  bool get_all_again_ = false;
  std::optional<Task<>> task_;
};

}  // namespace dell2mqtt::display
