#pragma once

#include <list>
#include <memory>
#include <optional>

#include "dell2mqtt/loop/loop.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

/// For a caller that sends "Prefer: respond-async". If its answer takes a while, it gets a ticket instead,
/// and collects the answer later. So it holds no connection for a command's length.
class Tickets {
 public:
  static constexpr Duration kLongestHold = 200ms;
  /// Past that the oldest goes. Its request is still carried out.
  static constexpr std::size_t kMostTickets = 512;

  explicit Tickets(loop::Loop& loop) : timer_(loop, [this] { issue_due(); }) {}

  void add_routes(Routes& routes);
  /// Gives the Respond for the request's handler. `caller` gets the answer if it comes soon, or else a
  /// ticket.
  Respond wrap(const Respond& caller);

 private:
  struct Ticket {
    Time due;
    Respond caller;  ///< Until it has the answer or the ticket.
    std::string id{};
    std::optional<Response> answer{};
  };

  void issue_due();
  Response list_waiting() const;
  Response collect(const std::string& id);

  std::list<std::shared_ptr<Ticket>> tickets_;
  loop::Timer timer_;
};

}  // namespace dell2mqtt::web
