#include "web/auth/guard.hpp"

#include <algorithm>
#include <array>

#include <fmt/core.h>
#include <nlohmann/json.hpp>
#include <openssl/crypto.h>

#include "dell2mqtt/base/json.hpp"
#include "dell2mqtt/base/text.hpp"
#include "dell2mqtt/config/secrets.hpp"

namespace dell2mqtt::web {
namespace {

constexpr std::size_t kMostKnownPeers = 64;
constexpr std::size_t kMostRefused = 16;

/// "host:port" from a URL or an origin.
std::string authority_of(const std::string& url) {
  const auto start = url.find("://");
  return start == std::string::npos || !url.starts_with("http")
             ? ""
             : lower(url.substr(start + 3, url.find('/', start + 3) - start - 3));
}

std::string host_of(const std::string& authority) {
  return parse_endpoint(authority, 1).value_or(Endpoint()).host;
}

/// No site on the internet can have one of these names.
bool is_local_name(const std::string& host) {
  constexpr std::array kEndings{".local", ".lan", ".internal", ".home.arpa"};
  return host.find('.') == std::string::npos ||
         std::ranges::any_of(kEndings, [&](const char* ending) { return host.ends_with(ending); });
}

bool is_same_secret(std::string_view a, std::string_view b) {
  return !a.empty() && a.size() == b.size() && CRYPTO_memcmp(a.data(), b.data(), a.size()) == 0;
}

}  // namespace

/// The page gets 403, since a 401 makes a browser forget its password for a proxy in front of us.
Response Guard::unauthorized(const Request& request, std::string_view message) const {
  Response response{403, dump({{"status", "error"},
                               {"code", "unauthorized"},
                               {"error", message},
                               {"wants", config_.awaits_password ? "code" : "password"}})};
  if (request.headers.contains(kSessionHeader)) return response;
  response.status = 401;
  response.headers["WWW-Authenticate"] = "Bearer";
  return response;
}

const std::string& Guard::secret() const {
  if (config_.awaits_password) return code_;
  return config_.password_hash.empty() ? config_.password : config_.password_hash;
}

void Guard::checked(const std::string& password, const std::string& hash, bool is_right) {
  (is_right ? right_ : wrong_) = {password, hash};
}

std::optional<bool> Guard::is_right(std::string_view given) const {
  if (config_.awaits_password) return is_same_secret(fold(given), fold(code_));
  if (config_.password_hash.empty()) return is_same_secret(given, config_.password);
  if (right_.secret == config_.password_hash) return is_same_secret(given, right_.password);
  if (given.empty() || (wrong_.secret == config_.password_hash && wrong_.password == given)) return false;
  return std::nullopt;
}

bool Guard::is_token(std::string_view given) const {
  return is_same_secret(given, config_.token) ||
         (!config_.token_hash.empty() && is_same_secret(config::hash_token(given), config_.token_hash));
}

Guard::Decision Guard::judge(const Request& request, bool is_api, Time now) {
  const bool has_proxy = !config_.trusted_proxy.empty();
  if (has_proxy && request.peer != config_.trusted_proxy) {
    return {error(403, "forbidden",
                  fmt::format("the console takes requests only from web.trusted_proxy, and not from {}",
                              request.peer))};
  }
  // A trusted proxy sends its own site's name as Host, so that isn't checked. On loopback it is, since the
  // peer could also be a browser on this machine.
  const bool is_surely_proxy = has_proxy && request.peer != "127.0.0.1" && request.peer != "::1";
  if (const auto host = request.header("host"); !is_surely_proxy && !is_our_host(host)) {
    return {error(403, "forbidden",
                  fmt::format("the console isn't known as \"{}\"; if that is its address, put it in web.url",
                              printable(host)))};
  }
  if (!is_api) return {};
  if (!is_our_origin(request)) return {error(403, "forbidden", "another site may not use the console")};
  return config_.wants_password() ? check_caller(request, now) : Decision();
}

/// Stops DNS rebinding: another site could point its own name at us, and its scripts could then use the API.
bool Guard::is_our_host(const std::string& host) const {
  const auto name = host_of(host);
  if (name.empty()) return false;
  if (name == "localhost" || !canonical_address(name).empty() || name == host_of(authority_of(config_.url)))
    return true;
  return is_local_name(name) && (config_.wants_password() || !config_.trusted_proxy.empty());
}

/// A script sends neither header. A browser sends Origin, and over TLS or on loopback also Sec-Fetch-Site,
/// which stays true whatever a proxy does to Host.
bool Guard::is_our_origin(const Request& request) const {
  const auto site = request.header("sec-fetch-site");
  if (!site.empty()) return site == "same-origin" || site == "none";
  if (!request.headers.contains("origin")) return true;
  const auto origin = authority_of(request.header("origin"));
  const auto forwarded = config_.trusted_proxy.empty() ? "" : lower(request.header("x-forwarded-host"));
  return !origin.empty() && (origin == lower(request.header("host")) || origin == forwarded ||
                             origin == authority_of(config_.url));
}

Guard::Decision Guard::check_caller(const Request& request, Time now) {
  if (request.method == "POST" && request.path == "/api/session") {
    const auto given = parse_body(request).value("password", Json());
    if (!given.is_string()) return {error(400, "invalid_value", R"(send such as {"password": "..."})")};
    return check_password(request, std::string(trim(given.get_ref<const std::string&>())), false, now);
  }
  const auto token = request.header(kSessionHeader);
  if (!token.empty() && sessions_.use(token, secret())) return {};

  constexpr std::string_view kScheme = "bearer ";
  const auto header = request.header("authorization");
  if (lower(header.substr(0, kScheme.size())) == kScheme)
    return check_password(request, std::string(trim(header.substr(kScheme.size()))), true, now);
  if (!token.empty()) return {unauthorized(request, "this isn't signed in")};
  return {unauthorized(request, fmt::format("send the {} as \"Authorization: Bearer ...\"",
                                            config_.awaits_password ? "code" : "token or the password"))};
}

/// A token waits for its turn as a password does, so that it can't be guessed any faster.
Guard::Decision Guard::check_password(const Request& request, const std::string& given, bool may_be_token,
                                      Time now) {
  const auto refuse = [&](Time when) {
    const auto* what = may_be_token ? "token or the password" : "password";
    return Decision{.refusal = unauthorized(
                        request, fmt::format("the {} is wrong", config_.awaits_password ? "code" : what)),
                    .not_before = when,
                    .is_wrong_password = true};
  };
  const Checked guess{given,
                      may_be_token ? join({secret(), config_.token, config_.token_hash}, "\n") : secret()};
  if (std::ranges::count(refused_, guess) > 0) return refuse(now);

  auto& next = next_guess_[next_guess_.contains(request.peer) ? request.peer : ""];
  const auto turn = std::max(now, next);
  if (turn > now + kLongestWait) {
    auto response = error(429, "busy", "too many wrong passwords; wait a few seconds");
    response.headers["Retry-After"] = "5";
    return {response};
  }
  const bool has_token = may_be_token && is_token(given);
  const auto verdict = has_token ? true : is_right(given);
  if (!verdict) return {.unchecked = given};
  if (!*verdict) {
    next = turn + kGuessInterval;
    refused_.push_back(guess);
    if (refused_.size() > kMostRefused) refused_.pop_front();
    return refuse(next);
  }
  if (next_guess_.size() <= kMostKnownPeers) next_guess_[request.peer];
  return {.not_before = turn, .has_only_token = has_token};
}

}  // namespace dell2mqtt::web
