#include "web/auth/authenticator.hpp"

#include <utility>

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include "dell2mqtt/base/endpoint.hpp"
#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/secrets.hpp"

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

std::optional<std::string> WrongPasswordLog::count(const Request& request, Time now) {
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

void Authenticator::add_routes(Routes& routes) {
  routes.add("POST /session", [this](const Routes::Call& call) {
    const auto token = config::random_word(32);
    begin_session(token);
    call.respond({.body = dump({{"session", token}})});
  });
  routes.add("DELETE /session", [this](const Routes::Call& call) {
    if (sessions_.remove(call.request.header(Guard::kSessionHeader), guard_.secret())) file_.write(sessions_);
    call.respond({.body = "{}"});
  });
}

void Authenticator::begin_session(const std::string& token) {
  if (!config_.wants_password()) return;
  sessions_.add(token, guard_.secret());
  // A session that began with the one-time code isn't saved, since the next start has another code.
  if (!config_.awaits_password) file_.write(sessions_);
}

void Authenticator::follow_configuration(const std::string& where) {
  // A first run's code is no password, and is new at each start.
  if (!config_.awaits_password && sessions_.follow(guard_.secret())) file_.write(sessions_);
  if (std::exchange(has_code_, config_.awaits_password) || !config_.awaits_password) return;
  const auto code = config::random_code(2);
  guard_.set_code(code);
  log::info(
      "there is no ./dell2mqtt.yaml and no /etc/dell2mqtt/dell2mqtt.yaml; a file elsewhere needs --config");
  // Without this line nobody can get in, so no log level hides it.
  log::write(log::enabled(log::Level::Warning) ? log::Level::Warning : log::Level::Error,
             fmt::format("to set dell2mqtt up, open {} and give the code {}", where, code));
}

// Each request that waits here holds a connection, so there can't be many.
void Authenticator::take(const Request& request, const Respond& respond) {
  const auto now = Clock::now();
  const auto decision = guard_.judge(request, request.is_for_api(), now);
  if (decision.is_wrong_password) {
    if (const auto line = wrong_passwords_.count(request, now)) log::warn("{}", *line);
  }
  if (!decision.unchecked.empty()) {
    awaiting_hash_.emplace_back(request, respond);
    if (!hashing_) check_hash(decision.unchecked);
  } else if (decision.not_before <= now) {
    answer(request, decision, respond);
  } else {
    const auto timer = delayed_.emplace(delayed_.end());
    const auto end_wait = [this, timer, request, decision, respond] {
      answer(request, decision, respond);
      delayed_.erase(timer);
    };
    timer->emplace(loop_, end_wait).at(decision.not_before);
  }
}

void Authenticator::check_hash(const std::string& password) {
  const auto hash = config_.password_hash;
  hashing_.emplace(
      loop_, [password, hash] { return config::matches_hash(password, hash); },
      [this, password, hash](bool is_right) {
        guard_.checked(password, hash, is_right);
        hashing_.reset();
        for (const auto& [request, respond] : std::exchange(awaiting_hash_, {})) take(request, respond);
      });
}

void Authenticator::answer(const Request& request, const Guard::Decision& decision, const Respond& respond) {
  const auto token = request.header(Guard::kSessionHeader);
  if (decision.refusal) {
    respond(*decision.refusal);
  } else if (decision.has_only_token) {
    auto limited = request;
    limited.has_only_token = true;
    next_(limited, respond);
  } else if (request.path == "/api/configuration/password" && sessions_.use(token, guard_.secret())) {
    // A new password ends every session but the one that chose it.
    next_(request, [this, token, respond](Response response) {
      if (response.status == 200) begin_session(token);
      respond(std::move(response));
    });
  } else {
    next_(request, respond);
  }
}

}  // namespace dell2mqtt::web
