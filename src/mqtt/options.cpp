#include "dell2mqtt/mqtt/options.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>

#include "dell2mqtt/base/error.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::mqtt {
namespace {

struct Scheme {
  std::string_view name;
  bool tls;
  bool websocket;
  std::uint16_t port;
};

/// The first name for each kind is the one that is printed.
constexpr std::array<Scheme, 7> kSchemes{{{"mqtt", false, false, 1883},
                                          {"mqtts", true, false, 8883},
                                          {"ws", false, true, 80},
                                          {"wss", true, true, 443},
                                          {"tcp", false, false, 1883},
                                          {"ssl", true, false, 8883},
                                          {"tls", true, false, 8883}}};

}  // namespace

Server parse_server(std::string_view text) {
  text = trim(text);
  // The text isn't quoted here, since it holds a password.
  if (text.find('@') != std::string_view::npos) {
    throw UsageError("the server takes no user or password; give them as username and password");
  }
  const auto mark = text.find("://");
  const auto name = mark == std::string_view::npos ? "mqtt" : lower(text.substr(0, mark));
  const auto rest = mark == std::string_view::npos ? text : text.substr(mark + 3);
  const auto path = rest.substr(std::min(rest.find('/'), rest.size()));

  const auto* scheme = std::ranges::find(kSchemes, name, &Scheme::name);
  const auto endpoint = scheme == kSchemes.end()
                            ? std::nullopt
                            : parse_endpoint(rest.substr(0, rest.size() - path.size()), scheme->port);
  if (!endpoint || (path.size() > 1 && !scheme->websocket) || printable(path, 1024) != path) {
    throw UsageError(
        fmt::format("the server \"{}\" must be host[:port], or that after mqtt://, mqtts://, ws:// or wss://",
                    printable(text)));
  }
  return {scheme->tls, scheme->websocket, *endpoint, scheme->websocket ? std::string(path) : ""};
}

std::string to_string(const Server& server) {
  const auto* scheme = std::ranges::find_if(
      kSchemes, [&](const Scheme& s) { return s.tls == server.tls && s.websocket == server.websocket; });
  return fmt::format("{}://{}{}", scheme->name, to_string(server.endpoint), server.path);
}

}  // namespace dell2mqtt::mqtt
