#pragma once

#include "dell2mqtt/verify/power_check.hpp"

namespace dell2mqtt::verify {

struct Plan {
  bool write = false;
  bool power = false;
  std::string link{};         ///< Its kind, without the address.
  bool is_simulator = false;  ///< If not, its values may still show that it is one.
};

/// Tries a display's settings against its model, and leaves it as it was. It does no I/O and reads no clock.
class Verifier {
 public:
  /// Call tick() after whatever happens to the display, and at least this often.
  static constexpr Duration kTickInterval = 50ms;

  Verifier(display::Display& display, Plan plan, Progress progress, Time now);

  void tick(Time now);
  /// It then only puts back what it has changed.
  void interrupt() { is_interrupted_ = true; }
  bool is_done() const { return is_done_; }

  /// Masked. Before the end, it also says what isn't put back yet.
  report::Report report() const;

 private:
  display::Task<> run();
  display::Task<> read_all();
  void judge_reads();
  bool can_go_on() const { return !is_interrupted_ && !driver_.is_disturbed() && driver_.display().is_on(); }

  Driver driver_;
  Plan plan_;
  Progress progress_;
  Time start_;
  bool silent_standby_;
  report::Report report_;
  WriteCheck writes_{driver_, report_, progress_};
  PowerCheck power_{driver_, progress_};
  bool is_interrupted_ = false;
  bool is_done_ = false;
  display::Task<> task_;
};

}  // namespace dell2mqtt::verify
