#pragma once

#include <set>
#include <string>
#include <string_view>

#include "dell2mqtt/discovery/device.hpp"

namespace dell2mqtt::bridge {

/// The entities and topics that a display had in an earlier run and no longer has, as after a change of
/// `model` or `allow`.
struct StaleTopics {
  discovery::Platforms entities;
  std::set<std::string> topics;  ///< Their last levels.

  /// Adds those of `former` that the device lacks, and takes out those that it has again.
  void find_entities(discovery::Platforms former, const discovery::Device& device);
  /// Adds the topics of a display that this one replaces, since the broker may not let us read them.
  void take_over(const StaleTopics& former, const catalog::Model& former_model, const catalog::Model& model);
  /// Adds the keys of a retained `state` that the model lacks.
  void find_in_state(std::string_view payload, const catalog::Model& model);
};

/// The owner's names for the sources, in an `info` that anyone may have written.
std::map<std::string, std::string> source_names_in(std::string_view info);

}  // namespace dell2mqtt::bridge
