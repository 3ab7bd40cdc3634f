#pragma once

#include <deque>
#include <map>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// What is wrong with each display now, and since when. It reads no clock.
class Problems {
 public:
  void update(const std::string& id, const display::Display& display, Time now);
  void forget_unless(const std::function<bool(const std::string& id)>& exists);

  /// docs/console.md gives the shape.
  Json of(const std::string& id, Time now) const;

 private:
  struct Problem {
    std::string key;
    std::string text;
    Time since;
  };

  std::map<std::string, std::vector<Problem>> problems_;
};

/// A body with an entry for each display. `entry` may give nothing. A display that a reload removes meanwhile
/// is left out.
Response for_each_display(const bridge::Displays& displays, std::string head,
                          std::function<std::string(const bridge::DisplayTopics&)> entry, std::string tail);

/// Tells browsers what has changed since a revision, as soon as anything has. It keeps one number for each
/// display, and nothing for a browser but its waiting request.
class ChangeFeed {
 public:
  ChangeFeed(loop::Loop& loop, const bridge::Bridge& bridge, const bridge::Reloader* reloader);

  void display_changed(const bridge::DisplayTopics& display);
  void bridge_changed();
  /// Each browser then gets all displays again.
  void reloaded();

  /// What a display is, and its state. docs/console.md gives the shape.
  Json summary_of(const bridge::DisplayTopics& display) const;
  Response all_displays() const { return displays_since(0, "{", "}"); }
  void await_changes(const Request& request, const Respond& respond);

 private:
  struct Waiter {
    std::uint64_t since;
    std::string browser;  ///< Empty for a script.
    std::function<bool()> has_gone;
    Respond respond;
  };

  std::uint64_t advance();
  bool may_wait(const Request& request);
  void answer_all();
  Json describe_bridge() const;
  Response changes_since(std::uint64_t since) const;
  Response displays_since(std::uint64_t since, std::string head, std::string tail) const;

  const bridge::Bridge& bridge_;
  const bridge::Reloader* reloader_;
  std::uint64_t revision_;
  std::uint64_t reloaded_at_;
  std::map<std::string, std::uint64_t> changed_at_;
  Problems problems_;
  std::deque<Waiter> waiters_;
  loop::Timer timer_;
  bool has_news_ = false;
};

}  // namespace dell2mqtt::web
