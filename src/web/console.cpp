#include "dell2mqtt/web/console.hpp"

#include <fmt/chrono.h>

#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/web/server.hpp"
#include "web/api/api.hpp"
#include "web/auth/authenticator.hpp"
#include "web/http/assets.hpp"
#include "web/http/tickets.hpp"

namespace dell2mqtt::web {
namespace {

// After a network outage, TCP delivers the commands that were sent during it. So each answer gives the
// bridge's clock in this header, and the page's requests say what that clock read when they were sent.
constexpr auto kClockHeader = "Dell2mqtt-Clock";
constexpr Duration kLongestDelay = 10s;

/// In milliseconds.
std::string clock_reading(Time now) { return std::to_string(now.time_since_epoch() / 1ms); }

/// Refuses a request that would change something, if it was sent too long ago.
std::optional<Response> refuse_if_late(const Request& request, Time now) {
  const auto sent = parse_decimal(request.header(lower(kClockHeader)));
  if (request.method == "GET" || !sent || *sent / 1000 > to_seconds(now.time_since_epoch() - kLongestDelay))
    return std::nullopt;
  return error(409, "too_late", "nothing was done, since the request was held up on its way; try again");
}

/// The headers of every answer. With them the page loads nothing from other sites, runs no inline script, and
/// may be framed only by its own site (as in Home Assistant's ingress) and by `frame_ancestors`.
std::map<std::string, std::string> common_headers(const std::vector<std::string>& frame_ancestors,
                                                  std::time_t now) {
  std::string policy =
      "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri "
      "'none'; form-action 'none'; frame-ancestors 'self'";
  for (const auto& origin : frame_ancestors) policy += ' ' + origin;
  return {{"Content-Security-Policy", policy},
          {"Cross-Origin-Resource-Policy", "same-origin"},
          {"X-Content-Type-Options", "nosniff"},
          {"Referrer-Policy", "same-origin"},
          {"Cache-Control", "no-store"},
          {"Date", fmt::format("{:%a, %d %b %Y %H:%M:%S} GMT", fmt::gmtime(now))}};
}

class WebConsole : public Console {
 public:
  WebConsole(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader, const Endpoint& endpoint,
             PortLister ports)
      : authenticator_(loop, bridge.config(),
                       [this](const Request& request, const Respond& respond) { answer(request, respond); }),
        tickets_(loop),
        api_(loop, bridge, reloader, std::move(ports)),
        server_(
            loop, endpoint,
            [this](const Request& request, const Respond& respond) {
              if (auto refusal = refuse_if_late(request, Clock::now())) {
                respond(std::move(*refusal));
              } else {
                authenticator_.take(request, respond);
              }
            },
            [&web = bridge.config().web] {
              auto headers = common_headers(web.frame_ancestors, std::time(nullptr));
              headers[kClockHeader] = clock_reading(Clock::now());
              return headers;
            }) {
    authenticator_.add_routes(routes_);
    tickets_.add_routes(routes_);
    api_.add_routes(routes_);
    api_.on_reload = [this] { authenticator_.follow_configuration(where()); };
    authenticator_.follow_configuration(where());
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
      routes_.answer(detached, tickets_.wrap(respond));
    }
  }

  Routes routes_;
  Authenticator authenticator_;
  Tickets tickets_;
  Api api_;
  Server server_;
};

}  // namespace

std::unique_ptr<Console> serve(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                               const Endpoint& endpoint, PortLister ports) {
  return std::make_unique<WebConsole>(loop, bridge, reloader, endpoint, std::move(ports));
}

}  // namespace dell2mqtt::web
