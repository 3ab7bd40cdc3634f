#pragma once

#include <set>
#include <string>

#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

/// The last levels of the topics that the bridge itself has under each display, beside those of the settings.
inline const std::set<std::string, std::less<>>& own_leaves() {
  static const auto leaves = [] {
    std::set<std::string, std::less<>> all(catalog::kReservedKeys.begin(), catalog::kReservedKeys.end());
    all.emplace(discovery::kConnection);
    return all;
  }();
  return leaves;
}

}  // namespace dell2mqtt::bridge
