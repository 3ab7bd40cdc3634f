#include "web/http/routes.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {

void Routes::add(std::string_view route, Handler handler) {
  const auto parts = split(route, ' ');
  routes_.push_back({parts.at(0), split("/api" + parts.at(1), '/'), std::move(handler)});
}

void Routes::answer(const Request& request, const Respond& respond) const {
  const auto levels = split(request.path, '/');
  const auto fits = [](const std::string& ours, const std::string& given) {
    return ours == "*" || ours == given;
  };
  std::vector<std::string> methods;
  for (const auto& route : routes_) {
    if (!std::ranges::equal(route.levels, levels, fits)) continue;
    if (route.method == request.method) {
      const auto star = static_cast<std::size_t>(std::ranges::find(route.levels, "*") - route.levels.begin());
      route.handler({request, respond, star < levels.size() ? levels[star] : ""});
      return;
    }
    methods.push_back(route.method);
  }
  respond(methods.empty() ? not_found("route", request.method + ' ' + request.path)
                          : wrong_method(request, std::move(methods)));
}

}  // namespace dell2mqtt::web
