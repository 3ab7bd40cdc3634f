#pragma once

#include <deque>

#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// What a display is, and its state. docs/console.md gives the shape.
Json summary_of(const bridge::DisplayTopics& display);

/// A body with an entry for each display. `entry` may give nothing. A display that a reload removes meanwhile
/// is left out.
Response for_each_display(const bridge::Displays& displays, std::string head,
                          std::function<std::string(const bridge::DisplayTopics&)> entry, std::string tail);

/// Tells browsers what has changed since a revision, as soon as anything has. It keeps one number for each
/// display, and nothing for a browser but its waiting request.
class Feed {
 public:
  Feed(loop::Loop& loop, const bridge::Bridge& bridge, const bridge::Reloader* reloader);

  void display_changed(const std::string& id);
  void bridge_changed();
  /// Everyone starts afresh.
  void reloaded();

  Response all_displays() const { return displays_since(0, "{", "}"); }
  void await_changes(std::uint64_t since, const Respond& respond);

 private:
  struct Waiter {
    std::uint64_t since;
    Respond respond;
  };

  std::uint64_t advance();
  void answer_all();
  Json describe_bridge() const;
  Response changes_since(std::uint64_t since) const;
  Response displays_since(std::uint64_t since, std::string head, std::string tail) const;

  const bridge::Bridge& bridge_;
  const bridge::Reloader* reloader_;
  std::uint64_t revision_;
  std::uint64_t reloaded_at_;
  std::map<std::string, std::uint64_t> changed_at_;
  std::deque<Waiter> waiters_;
  loop::Timer timer_;
  bool has_news_ = false;
};

}  // namespace dell2mqtt::web
