#include "dell2mqtt/web/console.hpp"

#include "dell2mqtt/web/admission.hpp"
#include "dell2mqtt/web/api.hpp"
#include "dell2mqtt/web/assets.hpp"
#include "dell2mqtt/web/server.hpp"

namespace dell2mqtt::web {
namespace {

class GuardedConsole : public Console {
 public:
  GuardedConsole(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                 const Endpoint& endpoint, PortLister ports)
      : admission_(loop, bridge.config().web,
                   [this](const Request& request, const Respond& respond) { answer(request, respond); }),
        api_(loop, bridge, reloader, std::move(ports)),
        server_(loop, endpoint, [this](const Request& request, const Respond& respond) {
          admission_.take(request, respond);
        }) {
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
    if (request.is_for_api()) {
      api_.answer(request, respond);
      return;
    }
    const auto asset = request.method == "GET" ? find_asset(request.path) : std::nullopt;
    respond(asset ? *asset : error(404, "not_found", "there is no such page"));
  }

  Admission admission_;
  Api api_;
  Server server_;
};

}  // namespace

std::unique_ptr<Console> serve(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                               const Endpoint& endpoint, PortLister ports) {
  return std::make_unique<GuardedConsole>(loop, bridge, reloader, endpoint, std::move(ports));
}

}  // namespace dell2mqtt::web
