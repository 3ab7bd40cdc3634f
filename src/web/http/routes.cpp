#include "web/http/routes.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {

void Routes::add(std::string_view route, Handler handler, Access access) {
  const auto parts = split(route, ' ');
  const auto& path = parts.at(1);
  routes_.push_back(
      {parts.at(0), split(path == kMetricsPath ? path : "/api" + path, '/'), std::move(handler), access});
}

void Routes::answer(const Request& request, const Respond& respond) const {
  const auto levels = split(request.path, '/');
  const auto fits = [](const std::string& ours, const std::string& given) {
    return ours == "*" || ours == given;
  };
  std::vector<std::string> methods;
  for (const auto& route : routes_) {
    if (!std::ranges::equal(route.levels, levels, fits)) continue;
    methods.push_back(route.method);
    if (route.method != request.method) continue;
    if (request.has_only_token && route.access != Access::Token) {
      respond(
          error(403, "forbidden",
                "this needs the password; the token may only read states and metrics, and send commands"));
      return;
    }
    Call call{request, respond};
    auto* blank = &call.name;
    for (std::size_t i = 0; i < levels.size(); ++i) {
      if (route.levels[i] == "*") *std::exchange(blank, &call.key) = levels[i];
    }
    route.handler(call);
    return;
  }
  respond(methods.empty() ? not_found("route", request.method + ' ' + request.path)
                          : wrong_method(request, std::move(methods)));
}

}  // namespace dell2mqtt::web
