#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "dell2mqtt/base/topics.hpp"
#include "dell2mqtt/mqtt/client.hpp"

namespace dell2mqtt::bridge {

/// The names that the other running bridges under our base topic answer to, as their health topics give them.
/// Bridges may share a group. Any other name that two of them have lets one command drive both.
class Neighbours {
 public:
  explicit Neighbours(const Topics& topics) : topics_(topics) {}

  /// What to subscribe to.
  static std::vector<std::string> filters(const Topics& topics);
  /// Give it every message. Returns whether it had news.
  bool take(const mqtt::Message& message);
  void clear() { bridges_.clear(); }

  /// Why a display or a group of ours can't have this name. Empty if it can.
  std::string clash_of_id(const std::string& id) const;
  std::string clash_of_group(const std::string& group) const;

 private:
  struct Neighbour {
    bool is_online = false;
    std::set<std::string> displays{};
    std::set<std::string> groups{};

    bool operator==(const Neighbour&) const = default;
  };

  /// The id of a running bridge that has this name among `names`, or nothing.
  std::string find(std::set<std::string> Neighbour::* names, const std::string& name) const;

  const Topics& topics_;
  std::map<std::string, Neighbour> bridges_;
};

}  // namespace dell2mqtt::bridge
