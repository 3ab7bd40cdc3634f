#pragma once

#include <set>
#include <string>
#include <string_view>

#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

/// Whether the bridge has a topic of its own with this last level, under each display.
inline bool is_bridges_leaf(std::string_view leaf) {
  return catalog::is_reserved_key(leaf) || leaf == discovery::kConnection;
}

/// What an earlier run left on the broker for a display that no longer has it, as after a change of `model`
/// or `allow`.
struct Leftovers {
  discovery::Platforms entities;
  std::set<std::string> topics;  ///< Their last levels.

  /// Adds those of `former` that the device lacks, and takes out those that it has again.
  void find_entities(discovery::Platforms former, const discovery::Device& device);
  /// In a retained payload.
  void find_in_state(std::string_view payload, const catalog::Model& model);
};

}  // namespace dell2mqtt::bridge
