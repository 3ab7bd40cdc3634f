#pragma once

#include <deque>
#include <map>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/web/http.hpp"
#include "web/api/activity.hpp"
#include "web/api/problems.hpp"

namespace dell2mqtt::web {

/// A body with an entry for each display. `entry` may give nothing. A display that a reload removes meanwhile
/// is left out.
Response for_each_display(const bridge::Displays& displays, std::string head,
                          std::function<std::string(const bridge::DisplayTopics&)> entry, std::string tail);

/// Tells browsers what has changed since a revision, as soon as anything has. It keeps one number for each
/// display, and nothing for a browser but its waiting request.
class ChangeFeed {
 public:
  ChangeFeed(loop::Loop& loop, const bridge::Bridge& bridge, const bridge::Reloader* reloader,
             const Activity& activity);

  void display_changed(const bridge::DisplayTopics& display);
  void bridge_changed();
  /// Each browser then gets all displays again.
  void reloaded();

  Problems& problems() { return problems_; }
  /// What a display is, and its state. docs/console.md gives the shape.
  Json summary_of(const bridge::DisplayTopics& display) const;
  Response all_displays() const { return displays_since(0, "{", "}"); }
  void await_changes(const Request& request, const Respond& respond);

 private:
  struct Waiter {
    std::uint64_t since;
    Time until;
    std::string browser;  ///< Empty for a script.
    std::function<bool()> has_gone;
    Respond respond;
  };

  std::uint64_t advance();
  bool may_wait(const Request& request);
  void answer_due();
  void await_next_due();
  Json describe_bridge() const;
  Response changes_since(std::uint64_t since) const;
  Response displays_since(std::uint64_t since, std::string head, std::string tail) const;

  const bridge::Bridge& bridge_;
  const bridge::Reloader* reloader_;
  const Activity& activity_;
  std::uint64_t run_;  ///< Tells a page that the bridge has restarted.
  std::uint64_t revision_;
  std::uint64_t reloaded_at_;
  std::map<std::string, std::uint64_t> changed_at_;
  Problems problems_{bridge_};
  std::deque<Waiter> waiters_;
  loop::Timer timer_;
  bool has_news_ = false;
};

}  // namespace dell2mqtt::web
