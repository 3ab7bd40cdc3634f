#include "mqtt/paho/one_address.hpp"

#include <dlfcn.h>
#include <netdb.h>

#include <map>
#include <mutex>

#include <fmt/core.h>

namespace dell2mqtt::mqtt {
namespace {

struct Pins {
  std::mutex mutex;
  std::map<std::string, std::string> addresses;
};

/// Never destroyed, since a look-up may outlast the program's end.
Pins& pins() {
  static auto* const all = new Pins;
  return *all;
}

std::string pinned_or_same(const char* host) {
  const std::lock_guard lock(pins().mutex);
  const auto found = pins().addresses.find(host);
  return found == pins().addresses.end() ? host : found->second;
}

}  // namespace

PinnedAddress::PinnedAddress(std::string host, std::string address) : host_(std::move(host)) {
  const std::lock_guard lock(pins().mutex);
  pins().addresses[host_] = std::move(address);
}

PinnedAddress::~PinnedAddress() {
  const std::lock_guard lock(pins().mutex);
  pins().addresses.erase(host_);
}

std::string paho_uri(const Server& server) {
  if (!server.tls) return server.websocket ? to_string(server) : "tcp://" + to_string(server.endpoint);
  // It splits at the last colon, so it needs no brackets.
  return fmt::format("{}://{}:{}{}", server.websocket ? "wss" : "ssl", server.endpoint.host,
                     server.endpoint.port, server.path);
}

// Takes the C library's place for the whole program. Only Paho asks for a name with no service.
// NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name): the library's names are reserved ones.
extern "C" int getaddrinfo(const char* name, const char* service, const addrinfo* hints, addrinfo** found) {
  static const auto library = reinterpret_cast<decltype(&::getaddrinfo)>(dlsym(RTLD_NEXT, "getaddrinfo"));
  return library(name && !service ? pinned_or_same(name).c_str() : name, service, hints, found);
}

}  // namespace dell2mqtt::mqtt
