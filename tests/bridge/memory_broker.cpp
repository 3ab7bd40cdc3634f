#include "bridge/memory_broker.hpp"

#include <algorithm>

#include "dell2mqtt/base/text.hpp"

namespace dell2mqtt::bridge {
namespace {

bool matches(const std::string& filter, const std::string& topic) {
  const auto wanted = split(filter, '/');
  const auto levels = split(topic, '/');
  const auto [left, given] = std::ranges::mismatch(
      wanted, levels,
      [](const std::string& one, const std::string& level) { return one == "+" || one == level; });
  return left == wanted.end() ? given == levels.end() : *left == "#";
}

}  // namespace

class MemoryBroker::Connection : public mqtt::Client {
 public:
  Connection(MemoryBroker& broker, mqtt::Listener& listener) : broker_(broker) {
    capabilities_.is_v5 = capabilities_.subscription_ids = true;
    broker_.listener_ = &listener;
    broker_.loop_.post([&listener] { listener.broker_connected(); });
  }

  const mqtt::BrokerCapabilities& capabilities() const override { return capabilities_; }
  void probe_broker(std::function<void()> done) override { done(); }
  void report_oversized() override {}
  void retry_packet_size() override {}
  std::size_t backlog() const override { return 0; }
  void close(std::function<void()> done) override { broker_.loop_.post(std::move(done)); }

  void publish(mqtt::Message message) override {
    broker_.pass_on(message, true);
    broker_.on_message(message);
  }

  void subscribe(const mqtt::Subscription& subscription, std::function<void(bool)> done) override {
    broker_.subscriptions_.push_back(subscription);
    if (done) broker_.loop_.post([done = std::move(done)] { done(true); });
    for (const auto& [topic, payload] : broker_.retained) {
      if (!subscription.live_only && matches(subscription.filter, topic))
        broker_.deliver({.topic = topic, .payload = payload, .retain = true, .may_be_stored = true},
                        subscription);
    }
  }

  void await_stored(std::function<void()> done) override {
    if (done) broker_.loop_.post(std::move(done));
  }

  void unsubscribe(const mqtt::Subscription& subscription) override {
    broker_.subscriptions_.erase(std::ranges::find(broker_.subscriptions_, subscription));
  }

 private:
  MemoryBroker& broker_;
  mqtt::BrokerCapabilities capabilities_;
};

mqtt::Connect MemoryBroker::connector() {
  return [this](auto& /*loop*/, const auto& /*options*/, const auto& /*will*/, mqtt::Listener& listener) {
    return std::make_unique<Connection>(*this, listener);
  };
}

void MemoryBroker::pass_on(const mqtt::Message& message, bool is_own) {
  if (message.retain) retained[message.topic] = message.payload;
  if (message.retain && message.payload.empty()) retained.erase(message.topic);
  const auto found = std::ranges::find_if(subscriptions_, [&](const mqtt::Subscription& each) {
    return !(is_own && each.live_only) && matches(each.filter, message.topic);
  });
  if (found == subscriptions_.end()) return;
  auto passed = message;
  passed.retain = message.retain && found->live_only;
  deliver(passed, *found);
}

void MemoryBroker::deliver(mqtt::Message message, const mqtt::Subscription& subscription) {
  message.has_subscription_id = subscription.live_only;
  loop_.post([this, message = std::move(message)] { listener_->broker_message(message); });
}

}  // namespace dell2mqtt::bridge
