#include "dell2mqtt/bridge/outbox.hpp"

namespace dell2mqtt::bridge {
namespace {

/// Bulk publishing pauses at this backlog, so a result waits behind this much and one more turn at the most.
constexpr std::size_t kBulkBacklog = 16UL * 1024;
constexpr std::size_t kSingleBacklog = 2UL * 1024 * 1024;

}  // namespace

Outbox::Outbox(loop::Loop& loop, mqtt::Client& client)
    : client_(client), timer_(loop, [this] { run_scheduled(); }) {}

void Outbox::open() {
  is_open_ = true;
  run_soon();
}

bool Outbox::has_room() const { return is_open_ && client_.backlog() < kSingleBacklog; }

void Outbox::retain(std::string topic, std::string payload) {
  send({std::move(topic), std::move(payload), true});
}

void Outbox::retain_checked(std::string topic, std::string payload) {
  send({std::move(topic), std::move(payload), true, 1});
}

void Outbox::schedule_publish(Publisher& publisher) {
  waiting_.push_back(&publisher);
  if (waiting_.size() == 1) run_soon();
}

void Outbox::schedule_last(Publisher& publisher) {
  cancel(publisher);
  schedule_publish(publisher);
}

void Outbox::run_scheduled() {
  while (is_open_ && !waiting_.empty() && client_.backlog() < kBulkBacklog) {
    auto* publisher = waiting_.front();
    if (publisher->ready_at() > timer_.now()) {
      timer_.at(publisher->ready_at());
      return;
    }
    waiting_.pop_front();
    publisher->publish_pending();
  }
}

}  // namespace dell2mqtt::bridge
