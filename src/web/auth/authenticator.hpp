#pragma once

#include <deque>
#include <list>
#include <optional>

#include "dell2mqtt/base/time.hpp"
#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/http.hpp"
#include "web/auth/guard.hpp"
#include "web/auth/sessions.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

/// Decides what the log says of wrong passwords: a line for each sender, and then one an hour with their
/// count.
class WrongPasswordLog {
 public:
  static constexpr Duration kQuietTime = 1h;
  /// Any further senders are counted together.
  static constexpr std::size_t kMostSenders = 16;

  /// Gives the line to log, if one is due.
  std::optional<std::string> count(const Request& request, Time now);

 private:
  struct Sender {
    Time logged;
    Time heard;
    std::size_t unlogged = 0;
  };

  std::map<std::string, Sender> senders_;
};

/// Every request goes through here first. It carries out the Guard's decision: it refuses or delays the
/// request, checks a password against its slow hash off the loop, or hands the request to `next`. It also has
/// the routes that sign a browser in and out.
class Authenticator {
 public:
  using Handler = std::function<void(const Request&, const Respond&)>;

  Authenticator(loop::Loop& loop, const config::Config& config, Handler next)
      : loop_(loop), config_(config.web), file_(loop, config.state_dir), next_(std::move(next)) {}

  void add_routes(Routes& routes);
  void take(const Request& request, const Respond& respond);
  /// Call it after each reload. When a first run begins, it makes the one-time code and logs it. `where` is
  /// the console's address for a person.
  void follow_configuration(const std::string& where);

 private:
  void begin_session(const std::string& token);
  void check_hash(const std::string& password);
  void answer(const Request& request, const Guard::Decision& decision, const Respond& respond);

  loop::Loop& loop_;
  const config::Web& config_;
  SessionFile file_;
  Sessions sessions_ = file_.read();
  Guard guard_{config_, sessions_};
  WrongPasswordLog wrong_passwords_;
  Handler next_;
  bool has_code_ = false;
  std::list<std::optional<loop::Timer>> delayed_;
  std::deque<std::pair<Request, Respond>> awaiting_hash_;
  std::optional<loop::Job> hashing_;
};

}  // namespace dell2mqtt::web
