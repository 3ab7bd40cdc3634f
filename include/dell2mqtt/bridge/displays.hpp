#pragma once

#include <memory>

#include "dell2mqtt/bridge/display_topics.hpp"
#include "dell2mqtt/bridge/handovers.hpp"

namespace dell2mqtt::bridge {

/// A bridge's displays, in the order of the configuration.
class Displays {
 public:
  /// By id.
  struct Changes {
    std::vector<std::string> added;
    std::vector<std::string> changed;
    std::vector<std::string> removed;
  };

  Displays(loop::Loop& loop, const DisplayTopics::Shared& shared) : loop_(loop), shared_(shared) {}

  /// Asks for each display that is reserved, and that configure() would end, to be let go. Gives the id of
  /// one of them, or nothing if there is none.
  std::string reclaim(const std::vector<config::Display>& configured, const std::string& reason);
  /// Changes displays in place where it can, and adds, replaces and removes the others. `leaving` gets each
  /// just before it is destroyed.
  Changes configure(std::vector<config::Display> configured,
                    const std::function<void(DisplayTopics&)>& leaving);

  auto begin() const { return displays_.begin(); }
  auto end() const { return displays_.end(); }
  std::size_t size() const { return displays_.size(); }
  DisplayTopics* find(std::string_view id) const;
  /// In the order of the ids, which a reload doesn't change. Null after the last.
  DisplayTopics* next_after(std::string_view id) const;

 private:
  void share_catalog(config::Display& newcomer);

  loop::Loop& loop_;
  const DisplayTopics::Shared& shared_;
  std::vector<std::unique_ptr<DisplayTopics>> displays_;
  std::map<std::string, std::size_t, std::less<>> places_;
  Handovers handovers_;
  std::shared_ptr<catalog::Catalog> catalog_;
};

}  // namespace dell2mqtt::bridge
