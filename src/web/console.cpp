#include "dell2mqtt/web/console.hpp"

#include "dell2mqtt/web/admission.hpp"
#include "dell2mqtt/web/age.hpp"
#include "dell2mqtt/web/api.hpp"
#include "dell2mqtt/web/assets.hpp"
#include "dell2mqtt/web/headers.hpp"
#include "dell2mqtt/web/server.hpp"
#include "dell2mqtt/web/tickets.hpp"

namespace dell2mqtt::web {
namespace {

class GuardedConsole : public Console {
 public:
  GuardedConsole(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                 const Endpoint& endpoint, PortLister ports)
      : admission_(loop, bridge.config(),
                   [this](const Request& request, const Respond& respond) { answer(request, respond); }),
        tickets_(loop),
        api_(loop, bridge, reloader, std::move(ports)),
        server_(
            loop, endpoint,
            [this](const Request& request, const Respond& respond) {
              if (auto refusal = refuse_if_old(request, Clock::now())) {
                respond(std::move(*refusal));
              } else {
                admission_.take(request, respond);
              }
            },
            [&web = bridge.config().web] {
              auto headers = standing_headers(web.frame_ancestors, std::time(nullptr));
              headers[kClockHeader] = clock_reading(Clock::now());
              return headers;
            }) {
    admission_.add_routes(routes_);
    tickets_.add_routes(routes_);
    api_.add_routes(routes_);
    api_.on_reload = [this] { admission_.follow_configuration(where()); };
    admission_.follow_configuration(where());
  }

  std::string url() const override { return "http://" + to_string(server_.endpoint()) + '/'; }

 private:
  /// In a container we can't know the machine's address.
  std::string where() const {
    const auto [host, port] = server_.endpoint();
    return host == "0.0.0.0" || host == "::" ? fmt::format("http://<this machine>:{}/", port) : url();
  }

  void answer(const Request& request, const Respond& respond) {
    if (!request.is_for_api()) {
      respond(answer_with_asset(request));
    } else if (request.header("prefer").find("respond-async") == std::string::npos) {
      routes_.answer(request, respond);
    } else {
      auto detached = request;
      detached.may_wait = true;
      routes_.answer(detached, tickets_.stand_in_for(respond));
    }
  }

  Routes routes_;
  Admission admission_;
  Tickets tickets_;
  Api api_;
  Server server_;
};

}  // namespace

std::unique_ptr<Console> serve(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                               const Endpoint& endpoint, PortLister ports) {
  return std::make_unique<GuardedConsole>(loop, bridge, reloader, endpoint, std::move(ports));
}

}  // namespace dell2mqtt::web
