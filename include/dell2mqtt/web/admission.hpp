#pragma once

#include <deque>
#include <list>

#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/guard.hpp"
#include "dell2mqtt/web/routes.hpp"
#include "dell2mqtt/web/session_file.hpp"
#include "dell2mqtt/web/wrong_passwords.hpp"

namespace dell2mqtt::web {

/// Carries out the guard's decisions: it has a request wait, checks a password against its slow hash off the
/// loop, and passes on what is let in. It also begins and ends sessions.
class Admission {
 public:
  using Handler = std::function<void(const Request&, const Respond&)>;

  Admission(loop::Loop& loop, const config::Config& config, Handler admitted)
      : loop_(loop), config_(config.web), file_(loop, config.state_dir), admitted_(std::move(admitted)) {}

  void add_routes(Routes& routes);
  void take(const Request& request, const Respond& respond);
  /// Makes and logs a code when a first run has begun. `where` is the console's address for a person.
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
  WrongPasswords wrong_passwords_;
  Handler admitted_;
  bool has_code_ = false;
  std::list<std::optional<loop::Timer>> delayed_;
  std::deque<std::pair<Request, Respond>> awaiting_hash_;
  std::optional<loop::Job> hashing_;
};

}  // namespace dell2mqtt::web
