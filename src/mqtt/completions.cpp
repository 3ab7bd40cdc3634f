#include "dell2mqtt/mqtt/completions.hpp"

#include <utility>

#include <mqtt/token.h>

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

std::vector<Completions::Item> Completions::take() {
  const std::lock_guard lock(mutex_);
  return std::exchange(items_, {});
}

void Completions::on_success(const ::mqtt::token& token) {
  constexpr int kFirstRefusal = 0x80;
  add(token, token.get_reason_code() < kFirstRefusal);
}

void Completions::on_failure(const ::mqtt::token& token) { add(token, false); }

void Completions::add(const ::mqtt::token& token, bool succeeded) {
  const std::lock_guard lock(mutex_);
  items_.push_back({reinterpret_cast<std::uintptr_t>(token.get_user_context()), succeeded});
  open_.erase(items_.back().id);
  if (!open_.empty()) return;
  mailbox_.post([self = shared_from_this()] { self->handler_(self->take()); });
}

}  // namespace dell2mqtt::mqtt
