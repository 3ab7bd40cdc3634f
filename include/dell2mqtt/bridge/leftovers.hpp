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

  /// Each takes a retained payload.
  void find_in_discovery(std::string_view payload, const discovery::Device& device);
  void find_in_state(std::string_view payload, const catalog::Model& model);
};

}  // namespace dell2mqtt::bridge
