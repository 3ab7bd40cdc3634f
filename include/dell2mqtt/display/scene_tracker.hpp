#pragma once

#include <string>

#include "dell2mqtt/catalog/model.hpp"

namespace dell2mqtt::display {

class Store;

/// Knows which saved scene a display is in.
class SceneTracker {
 public:
  void recall_queued(std::string name);
  void recall_succeeded(const std::string& name);
  /// The scene that was published before a restart. It counts unless one has been recalled since.
  void restore(std::string name);

  /// The name of a scene whose values the display all has, or else unknown. The one that was recalled last
  /// comes first, and then the order of the configuration.
  catalog::Value present(const Store& store) const;
  /// The scene from which "next" counts. One that is waiting or has failed counts as reached, so that each
  /// press of a button moves on.
  std::string position(const Store& store) const;

 private:
  std::string recalled_;   ///< The last whose recall succeeded.
  std::string attempted_;  ///< A later one, if that is waiting or has failed.
};

}  // namespace dell2mqtt::display
