#pragma once

#include <optional>
#include <vector>

#include "dell2mqtt/display/writer.hpp"

namespace dell2mqtt::display {

/// All the logic of one display: what to send next, and what a reply means. It does no I/O and reads no
/// clock. After each call, call tick() again at wake_at().
class Display {
 public:
  Display(catalog::Unit unit, const Options& options, Listener& listener);
  Display(const Display&) = delete;
  Display& operator=(const Display&) = delete;

  void port_opened(Time now);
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
  void restore(const catalog::Setting& setting, const catalog::Value& value) {
    store_.restore(setting, value);
  }
  /// Gives each command that is under way its result, since the bridge is stopping.
  void stop(Time now);

  bool is_online() const { return presence_ == Presence::Online; }
  const std::string& offline_reason() const { return offline_reason_; }
  /// Whether a get is still to be answered.
  bool is_getting() const { return !gets_.empty() || get_all_since_ || get_all_again_; }
  /// Whether a command or a get is waiting for the reply that is on its way, and not just for time to pass.
  bool is_in_a_hurry() const { return (!queue_.empty() || is_getting()) && wire_.is_exchanging(); }
  const Store& store() const { return store_; }
  const Counters& counters() const { return counters_; }

 private:
  enum class Presence { Unknown, Online, Offline };

  Task<> run();
  Task<> serve_get();
  Job* next_job();
  /// Each ends what needs no exchange to end, and gives the time at which it next needs the status.
  Time review_get_all();
  Time review_jobs();
  Time review_held(Job& job);
  void give_up_transition();
  void report_jobs();
  void report(Job& job);
  void go_offline(const std::string& reason);
  bool can_read() { return presence_ != Presence::Offline && !reader_.power().in_transition(); }

  Options options_;
  Listener& listener_;
  Counters counters_;
  Store store_;
  Wire wire_;
  Reader reader_;
  Writer writer_;
  Queue queue_;

  Presence presence_ = Presence::Unknown;
  std::string offline_reason_;
  std::vector<const catalog::Setting*> gets_;
  std::optional<Time> get_all_since_;
  bool get_all_again_ = false;
  std::optional<Task<>> task_;
};

}  // namespace dell2mqtt::display
