#pragma once

#include <vector>

#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// Finds a request's handler by its method and its path.
class Routes {
 public:
  struct Call {
    const Request& request;
    const Respond& respond;
    std::string name{};  ///< What stands in the path for the route's first "*".
    std::string key{};   ///< The same for its second.
  };
  using Handler = std::function<void(const Call&)>;

  /// Who may use a route. The password may use them all.
  enum class Access { Password, Token };

  /// `route` is such as "POST /displays/*/set", with its path under /api.
  void add(std::string_view route, Handler handler, Access access = Access::Password);
  /// A path that has no route gets 404, and one that has only other methods 405.
  void answer(const Request& request, const Respond& respond) const;

 private:
  struct Route {
    std::string method;
    std::vector<std::string> levels;
    Handler handler;
    Access access;
  };

  std::vector<Route> routes_;
};

}  // namespace dell2mqtt::web
