#include "web/http/tickets.hpp"

#include <algorithm>

#include <nlohmann/json.hpp>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::web {
namespace {

Response accepted(const std::string& ticket) { return {202, dump({{"ticket", ticket}})}; }

}  // namespace

void Tickets::add_routes(Routes& routes) {
  routes.add("GET /tickets", [this](const Routes::Call& call) { call.respond(list_waiting()); });
  // The token can't list the tickets, so it can collect only its own.
  routes.add(
      "GET /tickets/*", [this](const Routes::Call& call) { call.respond(collect(call.name)); },
      Routes::Access::Token);
}

Respond Tickets::wrap(const Respond& caller) {
  const auto ticket = std::make_shared<Ticket>(Ticket{Clock::now() + kLongestHold, caller});
  tickets_.push_back(ticket);
  issue_due();
  // A command may outlive the console. We own the ticket, so `this` is valid while the ticket exists.
  return [this, weak = std::weak_ptr(ticket)](Response response) {
    const auto held = weak.lock();
    if (held && held->caller) {
      tickets_.remove(held);
      held->caller(std::move(response));
    } else if (held) {
      held->answer = std::move(response);
    }
  };
}

void Tickets::issue_due() {
  for (const auto& ticket : tickets_) {
    if (!ticket->caller) continue;
    if (Clock::now() < ticket->due) {
      timer_.at(ticket->due);
      break;
    }
    // A page may outlive this run, and mustn't get the answer to another's request.
    ticket->id = config::random_word(12);
    std::exchange(ticket->caller, {})(accepted(ticket->id));
  }
  while (tickets_.size() > kMostTickets && !tickets_.front()->caller) tickets_.pop_front();
}

Response Tickets::list_waiting() const {
  auto ids = Json::array();
  for (const auto& ticket : tickets_) {
    if (!ticket->caller && !ticket->answer) ids.push_back(ticket->id);
  }
  return {.body = dump({{"waiting", ids}})};
}

Response Tickets::collect(const std::string& id) {
  const auto found =
      std::ranges::find_if(tickets_, [&](const auto& ticket) { return !ticket->caller && ticket->id == id; });
  if (found == tickets_.end())
    return error(404, "not_found", "how that ended isn't known: the bridge may have restarted meanwhile");
  if (!(*found)->answer) return accepted(id);
  auto answer = std::move(*(*found)->answer);
  tickets_.erase(found);
  return answer;
}

}  // namespace dell2mqtt::web
