#include "dell2mqtt/web/console.hpp"

#include <list>

#include "dell2mqtt/web/api.hpp"
#include "dell2mqtt/web/assets.hpp"
#include "dell2mqtt/web/guard.hpp"
#include "dell2mqtt/web/server.hpp"

namespace dell2mqtt::web {
namespace {

class GuardedConsole : public Console {
 public:
  GuardedConsole(loop::Loop& loop, bridge::Bridge& bridge, const Endpoint& endpoint, PortLister ports)
      : loop_(loop),
        guard_(bridge.config().web),
        api_(loop, bridge, std::move(ports)),
        server_(loop, endpoint,
                [this](const Request& request, const Respond& respond) { take(request, respond); }) {}

  std::string url() const override { return "http://" + to_string(server_.endpoint()) + '/'; }

 private:
  static bool is_api(const Request& request) { return request.path.starts_with("/api/"); }

  void take(const Request& request, const Respond& respond) {
    const auto now = Clock::now();
    const auto decision = guard_.judge(request, is_api(request), now);
    if (decision.not_before <= now) {
      answer(request, decision, respond);
      return;
    }
    // Each holds a connection, so there can't be many.
    const auto timer = delayed_.emplace(delayed_.end());
    timer
        ->emplace(loop_,
                  [this, timer, request, decision, respond] {
                    answer(request, decision, respond);
                    delayed_.erase(timer);
                  })
        .at(decision.not_before);
  }

  void answer(const Request& request, const Guard::Decision& decision, const Respond& respond) {
    if (decision.refusal) {
      respond(*decision.refusal);
    } else if (is_api(request)) {
      api_.answer(request, respond);
    } else {
      const auto asset = request.method == "GET" ? find_asset(request.path) : std::nullopt;
      respond(asset ? *asset : error(404, "not_found", "there is no such page"));
    }
  }

  loop::Loop& loop_;
  Guard guard_;
  Api api_;
  std::list<std::optional<loop::Timer>> delayed_;
  Server server_;
};

}  // namespace

std::unique_ptr<Console> serve(loop::Loop& loop, bridge::Bridge& bridge, const Endpoint& endpoint,
                               PortLister ports) {
  return std::make_unique<GuardedConsole>(loop, bridge, endpoint, std::move(ports));
}

}  // namespace dell2mqtt::web
