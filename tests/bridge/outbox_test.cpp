#include "dell2mqtt/bridge/outbox.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

/// A client whose broker takes nothing until the test says so.
struct StalledClient : mqtt::Client {
  void publish(mqtt::Message message) override { bytes += message.payload.size(); }
  const mqtt::BrokerCapabilities& capabilities() const override { return none; }
  void probe_broker(std::function<void()> /*done*/) override {}
  void report_oversized() override {}
  void retry_packet_size() override {}
  void await_stored(std::function<void()> /*done*/) override {}
  void subscribe(const mqtt::Subscription& /*subscription*/, std::function<void(bool)> /*done*/) override {}
  void unsubscribe(const mqtt::Subscription& /*subscription*/) override {}
  std::size_t backlog() const override { return bytes; }
  void close(std::function<void()> /*done*/) override {}

  mqtt::BrokerCapabilities none;
  std::size_t bytes = 0;
};

struct CountingPublisher : Outbox::Publisher {
  explicit CountingPublisher(Outbox& outbox) : outbox(outbox) { outbox.schedule_publish(*this); }
  void publish_pending() override {
    ++turns;
    outbox.retain("topic", std::string(30'000, 'x'));
  }

  Time ready_at() const override { return ready; }

  Outbox& outbox;
  int turns = 0;
  Time ready;
};

TEST(Outbox, PublishesOnlyAsFastAsTheBrokerTakesIt) {
  loop::Loop loop;
  StalledClient client;
  Outbox outbox(loop, client);
  CountingPublisher first(outbox);
  const CountingPublisher second(outbox);
  outbox.run_scheduled();
  EXPECT_EQ(first.turns, 0) << "it is closed";

  outbox.open();
  outbox.schedule_last(first);
  outbox.run_scheduled();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(0, 1));
  EXPECT_TRUE(outbox.has_room()) << "single messages go on meanwhile";
  client.bytes = 0;
  outbox.run_scheduled();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(1, 1));
  client.bytes = 10'000'000;
  EXPECT_FALSE(outbox.has_room());
}

TEST(Outbox, APublisherThatIsntReadyKeepsItsPlace) {
  loop::Loop loop;
  StalledClient client;
  Outbox outbox(loop, client);
  CountingPublisher first(outbox);
  const CountingPublisher second(outbox);
  first.ready = kNever;
  outbox.open();
  outbox.run_scheduled();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(0, 0));
  first.ready = Clock::now();
  outbox.run_scheduled();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(1, 0));
}

}  // namespace
}  // namespace dell2mqtt::bridge
