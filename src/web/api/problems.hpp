#pragma once

#include <map>

#include "dell2mqtt/bridge/bridge.hpp"

namespace dell2mqtt::web {

/// What is wrong with each display now, and since when. It reads no clock.
class Problems {
 public:
  explicit Problems(const bridge::Bridge& bridge) : bridge_(bridge) {}

  /// Returns whether they have changed.
  bool update(const bridge::DisplayTopics& display, Time now);
  void forget_removed();
  /// This model has answered on the port: to a probe, or as a display that is now being replaced.
  void take_answer(const std::string& port, const catalog::Model& model);

  /// docs/console.md gives the shapes.
  Json of(const std::string& id, Time now) const;
  Json advice_for(const bridge::DisplayTopics& display) const;

 private:
  struct Problem {
    std::string key;
    std::string text;
    Time since;

    bool operator==(const Problem&) const = default;
  };
  struct Find {
    std::string model;
    std::string description;  ///< Its name and family, with an article.
    catalog::Protocol protocol;
  };

  /// What has answered before on the port of a display that doesn't answer, if that has another protocol.
  const Find* contrary_find(const bridge::DisplayTopics& display) const;

  const bridge::Bridge& bridge_;
  std::map<std::string, std::vector<Problem>> problems_;
  std::map<std::string, Find> finds_;  ///< By port.
};

}  // namespace dell2mqtt::web
