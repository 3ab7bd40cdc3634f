#pragma once

#include "dell2mqtt/verify/undo.hpp"

namespace dell2mqtt::verify {

struct Plan {
  bool write = false;
  bool power = false;
  std::string link{};         ///< Its kind, without the address.
  bool is_simulator = false;  ///< If not, its values may still show that it is one.
};

/// Tries a display's settings against its model, and leaves it as it was. While it may change anything,
/// other clients' commands wait, and the first of them stops it. It does no I/O and reads no clock.
class Verifier {
 public:
  /// Call tick() after whatever happens to the display, and at least this often.
  static constexpr Duration kTickInterval = 50ms;

  Verifier(display::Display& display, Plan plan, Progress progress, Time now);

  void tick(Time now);
  /// It then only puts back what it has changed.
  void interrupt() { driver_.stop("it was interrupted"); }
  bool is_done() const { return is_done_; }

  /// Masked. Before the end, it also says what isn't put back yet.
  report::Report report() const;

 private:
  display::Task<> run();
  display::Task<> read_all();
  void judge_reads();
  /// To a neighbouring value, and back.
  display::Task<> move(const catalog::Setting& setting);
  /// Says whether it had to.
  display::Task<bool> switch_on();
  display::Task<> switch_off();
  bool is_stopped() const { return !driver_.stop_reason().empty(); }
  bool can_go_on() const { return !is_stopped() && driver_.display().is_on(); }

  Driver driver_;
  Plan plan_;
  Progress progress_;
  Time start_;
  report::Report report_;
  PowerCheck power_{driver_, progress_};
  Undo undo_{driver_, power_, progress_};
  bool is_done_ = false;
  display::Task<> task_;
};

}  // namespace dell2mqtt::verify
