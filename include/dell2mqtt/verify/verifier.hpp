#pragma once

#include <functional>
#include <memory>
#include <string>

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/report/report.hpp"

namespace dell2mqtt::verify {

/// Gets a line of text for the user at each step.
using Progress = std::function<void(const std::string&)>;

struct Plan {
  bool write = false;
  bool power = false;
  std::string link{};         ///< The kind of link, without its address.
  bool is_simulator = false;  ///< Even if false, the values may show that it is a simulator.
};

/// Tries a display's settings against its model, and leaves it as it was. While it may change anything,
/// other clients' commands wait, and the first of them stops it. It does no I/O and reads no clock.
class Verifier {
 public:
  /// Call tick() after whatever happens to the display, and at least this often.
  static constexpr Duration kTickInterval = 50ms;

  Verifier(display::Display& display, Plan plan, Progress progress, Time now);
  ~Verifier();

  void tick(Time now);
  /// Stops early. It still puts back what it has changed.
  void interrupt();
  bool is_done() const;

  /// With private data masked. Before the end, it also lists what isn't put back yet.
  report::Report report() const;

 private:
  class Run;
  std::unique_ptr<Run> run_;
};

}  // namespace dell2mqtt::verify
