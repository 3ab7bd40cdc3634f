#pragma once

#include <functional>
#include <list>
#include <memory>
#include <string>
#include <vector>

namespace dell2mqtt::web {

/// How each display's last run of `verify` ended.
class Reports {
 public:
  /// For all together. Past that the oldest go.
  static constexpr std::size_t kMostBytes = 4UL * 1024 * 1024;

  struct Outcome {
    std::string display;
    std::string problem{};
    std::string summary{};
    std::vector<std::string> advice{};  ///< Lines for the configuration.
    std::shared_ptr<const std::string> report{};
  };

  void add(Outcome outcome);
  const Outcome* find(const std::string& display) const;
  void forget_unless(const std::function<bool(const std::string& display)>& exists);

 private:
  std::list<Outcome> outcomes_;  ///< The oldest first.
};

}  // namespace dell2mqtt::web
