#include "dell2mqtt/mqtt/completions.hpp"

#include <algorithm>
#include <utility>

#include <mqtt/token.h>

#include "dell2mqtt/mqtt/reasons.hpp"

namespace dell2mqtt::mqtt {

Completions::Completions(loop::Mailbox mailbox, Handler handler)
    : mailbox_(std::move(mailbox)), handler_(std::move(handler)) {}

void Completions::expect(std::uintptr_t id) {
  const std::lock_guard lock(mutex_);
  open_.insert(id);
}

void Completions::forget_all() {
  const std::lock_guard lock(mutex_);
  open_.clear();
}

std::vector<Completion> Completions::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(items_, {});
}

void Completions::on_success(const ::mqtt::token& token) { add(token, false); }
void Completions::on_failure(const ::mqtt::token& token) { add(token, true); }

void Completions::add(const ::mqtt::token& token, bool has_failed) {
  // For MQTT 3.1.1 Paho has the broker's code as its return code, and may have 0xFF for a reason.
  const int reason = token.get_reason_code() == 0xFF ? 0 : token.get_reason_code();
  const int code = std::max(reason, token.get_return_code());
  const int refusal = code >= kFirstRefusal ? code : 0;
  const std::lock_guard lock(mutex_);
  items_.push_back(
      {reinterpret_cast<std::uintptr_t>(token.get_user_context()), refusal, has_failed && refusal == 0});
  open_.erase(items_.back().id);
  if (!open_.empty()) return;
  mailbox_.post([self = shared_from_this()] { self->handler_(self->take()); });
}

}  // namespace dell2mqtt::mqtt
