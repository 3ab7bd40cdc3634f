#include "dell2mqtt/web/headers.hpp"

#include <fmt/chrono.h>

namespace dell2mqtt::web {

std::map<std::string, std::string> standing_headers(const std::vector<std::string>& frame_ancestors,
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

}  // namespace dell2mqtt::web
