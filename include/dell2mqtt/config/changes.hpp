#pragma once

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// What a reload has changed. None of this does any I/O.

/// Gives `next` the running values of the keys that are read only at the start, and names those that
/// differed.
std::vector<std::string> hold_until_restart(const Config& running, Config& next);
/// Whether the bridge must connect again.
bool changes_connection(const Config& running, const Config& next);

struct Change {
  bool in_place = false;  ///< Any key but the three below.
  bool model = false;     ///< `model`, or what its file says.
  bool port = false;      ///< `port` or `baud`. Display::port_identity tells whether it is another port.

  bool any() const { return in_place || model || port; }
};

Change compare(const Display& running, const Display& next);

}  // namespace dell2mqtt::config
