#include "web/http/assets.hpp"

#include <array>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {
namespace {

struct Asset {
  std::string_view path;
  std::string_view text;
};

constexpr std::array kAssets{
#include "web.inc"
};

std::string type_of(std::string_view path) {
  if (path.ends_with(".js")) return "text/javascript";
  if (path.ends_with(".css")) return "text/css";
  return path.ends_with(".svg") ? "image/svg+xml" : "text/html";
}

}  // namespace

Response answer_with_asset(const Request& request) {
  for (const auto& asset : kAssets) {
    if (asset.path != (request.path == "/" ? "/index.html" : request.path)) continue;
    if (request.method != "GET") return wrong_method(request, {"GET"});
    return {200, std::string(asset.text), type_of(asset.path)};
  }
  return error(404, "not_found",
               fmt::format("there is no such page as {}; a proxy must take its own prefix off the path",
                           printable(request.path)));
}

}  // namespace dell2mqtt::web
