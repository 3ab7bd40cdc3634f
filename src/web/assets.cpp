#include "dell2mqtt/web/assets.hpp"

#include <array>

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

std::optional<Response> find_asset(std::string_view path) {
  for (const auto& asset : kAssets) {
    if (asset.path == (path == "/" ? "/index.html" : path))
      return Response{200, std::string(asset.text), type_of(asset.path)};
  }
  return std::nullopt;
}

}  // namespace dell2mqtt::web
