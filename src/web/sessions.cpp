#include "dell2mqtt/web/sessions.hpp"

#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::web {

void Sessions::add(std::string_view token, std::string_view secret) {
  auto digest = config::keyed_digest(token, secret);
  if (digest.empty()) return;
  std::erase(digests_, digest);
  digests_.push_back(std::move(digest));
  if (digests_.size() > kMostSessions) digests_.erase(digests_.begin(), digests_.end() - kMostSessions);
}

bool Sessions::use(std::string_view token, std::string_view secret) {
  if (!remove(token, secret)) return false;
  add(token, secret);
  return true;
}

bool Sessions::remove(std::string_view token, std::string_view secret) {
  const auto digest = config::keyed_digest(token, secret);
  return !digest.empty() && std::erase(digests_, digest) > 0;
}

}  // namespace dell2mqtt::web
