#pragma once

#include "dell2mqtt/config/config.hpp"

namespace dell2mqtt::config {

// What a reload has changed.

/// The keys that differ, among those that are read only at the start.
std::vector<std::string> keys_needing_restart(const Config& running, const Config& next);

enum class Change {
  None,
  Labels,  ///< Only its name, its area or its groups.
  Other,   ///< Something that its logic or its link was made with, its model's file among that.
};

Change compare(const Display& running, const Display& next);

}  // namespace dell2mqtt::config
