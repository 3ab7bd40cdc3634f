#pragma once

namespace dell2mqtt::bridge {

class DisplayTopics;

/// Hears of what happens in a bridge, whether or not its broker is there. It may look, but not call back.
class Watcher {
 public:
  virtual ~Watcher() = default;

  /// Its state, its availability, its last error or its description.
  virtual void display_changed(const DisplayTopics& display) = 0;
  /// A reload is about to destroy it.
  virtual void display_leaving(const DisplayTopics& display) = 0;
  /// The list of displays, or their labels.
  virtual void reloaded() = 0;
  virtual void broker_changed() = 0;
};

}  // namespace dell2mqtt::bridge
