#pragma once

#include <memory>

#include "dell2mqtt/bridge/display_topics.hpp"

namespace dell2mqtt::bridge {

class Handovers;

/// A bridge's displays, in the order of the configuration.
class Displays {
 public:
  /// By id.
  struct Changes {
    std::vector<std::string> added;
    std::vector<std::string> changed;
    std::vector<std::string> removed;
  };

  Displays(loop::Loop& loop, const DisplayTopics::Shared& shared);
  ~Displays();

  /// Has `verify` put back each display that configure() would end, and calls `then` once none of those is
  /// reserved, or at `until`. That is usually at once. `configured` must last as long, and a later call takes
  /// the place of this one.
  void await_verify(const std::vector<config::Display>& configured, std::string reason, Time until,
                    std::function<void()> then);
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
  struct VerifyWait {
    const std::vector<config::Display>* configured = nullptr;
    std::string reason{};
    Time until{};
    std::function<void()> then{};
  };

  /// Gives the id of a display that it still waits for, or nothing.
  std::string check_verify();
  void share_catalog(config::Display& newcomer);

  loop::Loop& loop_;
  const DisplayTopics::Shared& shared_;
  VerifyWait verify_wait_;
  loop::Timer verify_timer_;
  std::vector<std::unique_ptr<DisplayTopics>> displays_;
  std::map<std::string, std::size_t, std::less<>> places_;
  std::unique_ptr<Handovers> handovers_;
  std::shared_ptr<catalog::Catalog> catalog_;
};

}  // namespace dell2mqtt::bridge
