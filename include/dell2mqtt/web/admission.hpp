#pragma once

#include <deque>
#include <list>

#include "dell2mqtt/loop/job.hpp"
#include "dell2mqtt/web/guard.hpp"

namespace dell2mqtt::web {

/// Carries out the guard's decisions: it has a request wait, checks a password against its slow hash off the
/// loop, and passes on what is let in.
class Admission {
 public:
  using Handler = std::function<void(const Request&, const Respond&)>;

  Admission(loop::Loop& loop, const config::Web& config, Handler admitted)
      : loop_(loop), config_(config), guard_(config), admitted_(std::move(admitted)) {}

  void take(const Request& request, const Respond& respond);
  /// Makes and logs a code when a first run has begun. `where` is the console's address for a person.
  void follow_configuration(const std::string& where);

 private:
  void check_hash(const std::string& password);
  void answer(const Request& request, const Guard::Decision& decision, const Respond& respond);

  loop::Loop& loop_;
  const config::Web& config_;
  Guard guard_;
  Handler admitted_;
  bool has_code_ = false;
  std::list<std::optional<loop::Timer>> delayed_;
  std::deque<std::pair<Request, Respond>> awaiting_hash_;
  std::optional<loop::Job> hashing_;
};

}  // namespace dell2mqtt::web
