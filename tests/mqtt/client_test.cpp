#include "dell2mqtt/mqtt/client.hpp"

#include <gmock/gmock.h>

#include "dell2mqtt/mqtt/retained.hpp"
#include "support/mosquitto.hpp"
#include "support/peer.hpp"

namespace dell2mqtt::mqtt {
namespace {

/// A client of a real broker. Each event ends a run of the loop.
class SharedFilter : public testing::Test, private Listener {
 protected:
  void SetUp() override {
    patience.after(test::kPatience);
    client = connect(loop, {.server = parse_server(broker.url()), .client_id = "test"}, {}, *this);
    loop.run();
    // Paho is up to 2 s late with the second connection of a process, and our client would then fall back to
    // MQTT 3.1.1. So the peer comes second.
    peer.emplace(broker.port());
  }

  void subscribe(const Subscription& subscription) {
    client->subscribe(subscription, [this](bool /*granted*/) { loop.stop(); });
    loop.run();
  }

  /// What comes of a message on "shared", once the broker has dealt with all of the client's requests.
  std::vector<Message> heard() {
    subscribe({"end"});
    messages.clear();
    peer->publish({"shared", "x"});
    peer->publish({"end", "x"});
    loop.run();
    return messages;
  }

  void read_retained() {
    RetainedReader reader(loop, *client);
    reader.read({"shared"}, [](const Message& /*message*/) {}, [this] { loop.stop(); });
    loop.run();
  }

  test::Mosquitto broker;
  std::optional<test::Peer> peer;
  loop::Loop loop;
  loop::Timer patience{loop, [] { throw std::runtime_error("the broker doesn't answer"); }};
  std::unique_ptr<Client> client;
  std::vector<Message> messages;

 private:
  void broker_connected() override { loop.stop(); }
  void broker_failed(const std::string& reason) override { ADD_FAILURE() << reason; }
  void broker_message(const Message& message) override {
    message.topic == "end" ? loop.stop() : messages.push_back(message);
  }
};

TEST_F(SharedFilter, StaysAsItWasAfterAReadOfWhatIsRetainedThere) {
  subscribe({.filter = "shared", .live_only = true});
  read_retained();
  EXPECT_THAT(heard(), testing::ElementsAre(testing::Field(&Message::has_subscription_id, true)));
}

TEST_F(SharedFilter, EndsWithItsLastUser) {
  read_retained();
  EXPECT_THAT(heard(), testing::IsEmpty());
}

}  // namespace
}  // namespace dell2mqtt::mqtt
