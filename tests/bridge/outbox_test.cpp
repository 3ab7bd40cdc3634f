#include "dell2mqtt/bridge/outbox.hpp"

#include <gmock/gmock.h>

namespace dell2mqtt::bridge {
namespace {

/// A client whose broker takes nothing until the test says so.
struct StalledClient : mqtt::Client {
  void publish(mqtt::Message message) override { bytes += message.payload.size(); }
  void subscribe(const std::string& /*filter*/, int /*qos*/, std::function<void(bool)> /*done*/) override {}
  void unsubscribe(const std::string& /*filter*/) override {}
  std::size_t backlog() const override { return bytes; }
  void close(std::function<void()> /*done*/) override {}

  std::size_t bytes = 0;
};

struct Talker : Outbox::Speaker {
  explicit Talker(Outbox& outbox) : outbox(outbox) { outbox.ask_for_turn(*this); }
  void speak() override {
    ++turns;
    outbox.retain("topic", std::string(30'000, 'x'));
  }

  Outbox& outbox;
  int turns = 0;
};

TEST(Outbox, GivesTurnsOnlyAsFastAsTheBrokerTakesThem) {
  loop::Loop loop;
  StalledClient client;
  Outbox outbox(loop, client);
  Talker first(outbox);
  const Talker second(outbox);
  outbox.give_turns();
  EXPECT_EQ(first.turns, 0) << "it is closed";

  outbox.open();
  outbox.after_all(first);
  outbox.give_turns();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(0, 1));
  EXPECT_TRUE(outbox.has_room()) << "single messages go on meanwhile";
  client.bytes = 0;
  outbox.give_turns();
  EXPECT_EQ(std::pair(first.turns, second.turns), std::pair(1, 1));
  client.bytes = 10'000'000;
  EXPECT_FALSE(outbox.has_room());
}

}  // namespace
}  // namespace dell2mqtt::bridge
