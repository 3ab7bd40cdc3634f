#include "dell2mqtt/bridge/outbox.hpp"

namespace dell2mqtt::bridge {
namespace {

/// A result waits behind this much at the most, and one more turn.
constexpr std::size_t kBulkBacklog = 16UL * 1024;
constexpr std::size_t kSingleBacklog = 2UL * 1024 * 1024;

}  // namespace

Outbox::Outbox(loop::Loop& loop, mqtt::Client& client)
    : client_(client), timer_(loop, [this] { give_turns(); }) {}

void Outbox::open() {
  is_open_ = true;
  timer_.after({});
}

bool Outbox::has_room() const { return is_open_ && client_.backlog() < kSingleBacklog; }

void Outbox::retain(std::string topic, std::string payload) {
  send({std::move(topic), std::move(payload), true});
}

void Outbox::ask_for_turn(Speaker& speaker) {
  waiting_.push_back(&speaker);
  if (waiting_.size() == 1) timer_.after({});
}

void Outbox::after_all(Speaker& speaker) {
  std::erase(waiting_, &speaker);
  ask_for_turn(speaker);
}

void Outbox::give_turns() {
  while (is_open_ && !waiting_.empty() && client_.backlog() < kBulkBacklog) {
    auto* speaker = waiting_.front();
    waiting_.pop_front();
    speaker->speak();
  }
}

}  // namespace dell2mqtt::bridge
