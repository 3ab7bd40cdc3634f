#include "dell2mqtt/web/wrong_passwords.hpp"

#include <utility>

#include <fmt/core.h>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::web {
namespace {

/// Anyone can send that header, so the peer is named too.
std::string sender_of(const Request& request) {
  const auto hops = request.header("x-forwarded-for");
  const auto client =
      canonical_address(std::string(trim(std::string_view(hops).substr(hops.rfind(',') + 1))));
  return client.empty() ? request.peer : fmt::format("{} (forwarded for {})", request.peer, client);
}

}  // namespace

std::optional<std::string> WrongPasswords::count(const Request& request, Time now) {
  auto name = sender_of(request);
  std::erase_if(senders_, [&](const auto& entry) {
    return entry.first != name && now >= entry.second.heard + kQuietTime;
  });
  const bool is_named = senders_.contains(name) || senders_.size() < kMostSenders;
  const auto [entry, is_new] = senders_.try_emplace(is_named ? name : "");
  if (!is_named) name = "further addresses, such as " + name;

  auto& sender = entry->second;
  sender.heard = now;
  ++sender.unlogged;
  if (!is_new && now < sender.logged + kQuietTime) return std::nullopt;
  sender.logged = now;
  const auto count = std::exchange(sender.unlogged, 0);
  if (count == 1)
    return fmt::format("the console got a wrong password from {}; more are logged once an hour", name);
  return fmt::format("the console got {} more wrong passwords from {}", count, name);
}

}  // namespace dell2mqtt::web
