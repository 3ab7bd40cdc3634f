#pragma once

#include <deque>
#include <optional>

#include "dell2mqtt/config/config.hpp"
#include "dell2mqtt/web/http.hpp"
#include "web/auth/sessions.hpp"

namespace dell2mqtt::web {

/// Decides who may use the console. It does no I/O and reads no clock.
class Guard {
 public:
  /// After a wrong password, the next one is answered no sooner than this, whether it is right or not.
  static constexpr Duration kGuessInterval = 1s;
  static constexpr Duration kLongestWait = 5s;
  /// It carries a session's token. "Authorization" is left to a proxy, and a cookie wouldn't reach a frame.
  static constexpr auto kSessionHeader = "dell2mqtt-session";

  struct Decision {
    std::optional<Response> refusal{};
    Time not_before{};
    /// If this isn't empty, nothing is decided: check it against the hash, call checked(), and ask again.
    std::string unchecked{};
    bool is_wrong_password = false;
    bool has_only_token = false;
  };

  Guard(const config::Web& config, Sessions& sessions) : config_(config), sessions_(sessions) {}

  /// The page itself holds nothing private, so only the API needs the password and our own origin.
  Decision judge(const Request& request, bool is_api, Time now);
  void checked(const std::string& password, const std::string& hash, bool is_right);
  /// Sets the one-time code that replaces the password in a first run.
  void set_code(std::string code) { code_ = std::move(code); }
  /// The code, the password or its hash: whichever is in effect.
  const std::string& secret() const;

 private:
  struct Checked {
    std::string password;
    std::string secret;  ///< That it was checked against.

    bool operator==(const Checked&) const = default;
  };

  /// Nothing if only the hash can tell.
  std::optional<bool> is_right(std::string_view given) const;
  bool is_token(std::string_view given) const;
  Response unauthorized(const Request& request, std::string_view message) const;
  bool is_our_host(const std::string& host) const;
  bool is_our_origin(const Request& request) const;
  Decision check_caller(const Request& request, Time now);
  Decision check_password(const Request& request, const std::string& given, bool may_be_token, Time now);

  const config::Web& config_;
  Sessions& sessions_;
  std::string code_;
  Checked right_;
  Checked wrong_;
  /// Repeating one of these doesn't count as a guess, so a script with an old password delays nobody.
  std::deque<Checked> refused_;
  /// When each address may next try a password. One that has given the right password has its own entry, so
  /// guessing can't lock the owner out. All others share the entry "", so more addresses give no more
  /// guesses.
  std::map<std::string, Time> next_guess_;
};

}  // namespace dell2mqtt::web
