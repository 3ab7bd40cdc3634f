#pragma once

#include <list>
#include <vector>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/display/display.hpp"

namespace dell2mqtt::bridge {

/// Keeps what was known of the displays that a reload has ended, for those that take their place. They are
/// matched by port first, since that is where the display was heard, and by id second. It does no I/O and
/// reads no clock.
class Handovers {
 public:
  /// One that is taken out and soon put back may still be warming up.
  static constexpr Duration kLongestKept = display::Power::kLongestTransition;

  void add(const config::Display& former, display::Handover handover, Time now);
  /// One for each newcomer, in their order. It is blank for a display that is new to us.
  std::vector<display::Handover> share_out(const std::vector<const config::Display*>& newcomers, Time now);

 private:
  struct Former {
    std::string id;
    std::string port;
    std::string port_identity;  ///< An adapter that has been plugged in again since may have another.
    display::Handover handover;
    Time ended;
    bool is_taken = false;
  };

  std::list<Former> formers_;
};

}  // namespace dell2mqtt::bridge
