#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "dell2mqtt/base/json.hpp"

namespace dell2mqtt::web {

/// Prometheus looks here, and not under /api.
inline constexpr std::string_view kMetricsPath = "/metrics";

struct Request {
  std::string method{};
  std::string path{};
  std::string query{};
  std::map<std::string, std::string> headers{};  ///< By their names in lower case.
  std::string body{};
  std::string peer{};  ///< Its IP address.
  /// False if so many callers wait for answers that this one must be answered at once.
  bool may_wait = true;
  /// The caller has given `web.token`, and not the password.
  bool has_only_token = false;
  /// Whether the caller has hung up. It may still take an answer.
  std::function<bool()> has_gone = [] { return false; };

  /// Takes the path and the query. The host of a whole URL takes the place of the header's.
  void set_target(std::string_view target);
  bool is_for_api() const { return path.starts_with("/api/") || path == kMetricsPath; }
  /// Only the page dates its requests.
  bool is_from_page() const { return headers.contains("dell2mqtt-clock"); }
  /// Empty if there is none.
  std::string header(const std::string& name) const;
  /// From the query, or empty.
  std::string parameter(std::string_view name) const;
  /// A whole number in the query, or 0.
  std::uint64_t number(std::string_view name) const;
};

struct Response {
  unsigned status = 200;
  std::string body{};
  std::string type = "application/json";
  /// Gives what follows the body a piece at a time, and at last nothing. It is asked only once the piece
  /// before has left, so a long answer holds up no display, and a stalled browser holds only one piece.
  std::function<std::string()> more{};
  std::map<std::string, std::string> headers{};
};

/// Call it once, now or later. It does nothing if the connection has gone.
using Respond = std::function<void(Response)>;

/// An error in the same JSON shape as a failed command's result.
Response error(unsigned status, std::string_view code, std::string_view message);
Response not_found(std::string_view what, std::string_view name);
Response wrong_method(const Request& request, std::vector<std::string> right_ones);

/// An empty object for a body that is no JSON object, or is nested deeply.
Json parse_body(const Request& request);

}  // namespace dell2mqtt::web
