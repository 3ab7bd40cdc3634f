#include "program/brokers.hpp"
#include "support/proxy.hpp"

namespace dell2mqtt::test {
namespace {

using namespace std::string_literals;
using testing::HasSubstr;
using testing::Not;

class StrictBrokers : public Brokers {
 protected:
  void connect_with(const std::string& limits, const std::string& more = "") {
    add_listener("allow_anonymous true\nlog_type all\nmax_queued_messages 1000\n" + limits);
    connect(server_at("mqtt") + more);
  }

  /// Has everything published again, and waits for that.
  void announce_again() {
    const auto health = topic("bridge/den/health");
    peer->await(health, 0);
    const auto before = peer->count(health);
    peer->publish({"homeassistant/status", "online"});
    peer->await(health, before);
    EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  }

  std::size_t in_brokers_log(const std::string& text) { return count_of(text, second->process().err()); }
};

TEST_F(StrictBrokers, AnAclWithoutDiscoveryIsOneWarningThatNamesTheTopic) {
  connect_with("acl_file " +
               folder.write("acl", "topic readwrite dell2mqtt/#\ntopic read homeassistant/status\n"));
  expect_working();
  announce_again();
  EXPECT_THAT(bridge->err(),
              HasSubstr("it refuses to publish " + kDiscovery + ": not authorized; check the broker's ACL"));
  EXPECT_EQ(count_of("warning", stop()), 1U);
}

TEST_F(StrictBrokers, AnAclWithNoneOfOurTopicsNamesEachAvailability) {
  connect_with("acl_file " + folder.write("acl", "topic readwrite other/#\n"));
  for (const auto& refused : {kDiscovery, topic("den/availability"), topic("bridge/den/availability")}) {
    EXPECT_TRUE(bridge->says("it refuses to publish " + refused + ": not authorized"));
  }
  stop();
}

TEST_F(StrictBrokers, OneThatDropsAClientForARefusedMessageIsSparedThatMessage) {
  connect_with("max_queued_messages 0\nacl_file " +
               folder.write("acl", "topic readwrite dell2mqtt/#\ntopic read homeassistant/status\n"));
  ASSERT_TRUE(bridge->says("it refuses to publish " + kDiscovery));
  // A drop may swallow the refusal, so there may be several. Wait for an announcement after the last.
  ASSERT_TRUE(eventually([&] {
    const auto log = second->process().err();
    return log.find("/health'", log.rfind("Denied PUBLISH")) != std::string::npos;
  }));
  const auto connections = in_brokers_log(" as dell2mqtt:den (");
  announce_again();
  EXPECT_EQ(in_brokers_log(" as dell2mqtt:den ("), connections);
  stop();
}

const std::string kAclWithoutTheTrial =
    "topic readwrite dell2mqtt/den/#\ntopic read dell2mqtt/#\ntopic readwrite homeassistant/#\n"
    "topic write dell2mqtt/bridge/den/availability\ntopic write dell2mqtt/bridge/den/health\n";

TEST_F(StrictBrokers, AnAclThatForbidsTheTrialCostsNothing) {
  connect_with("acl_file " + folder.write("acl", kAclWithoutTheTrial));
  expect_working();
  peer->publish({topic("den/volume/set"), "3", true});
  EXPECT_TRUE(peer->sees(topic("den/volume"), "3"));
  EXPECT_TRUE(peer->sees(topic("den/volume/set"), "")) << "it is cleared";
  EXPECT_TRUE(eventually([&] { return in_brokers_log("dell2mqtt:den dell2mqtt-nudge") > 8; }));
  EXPECT_THAT(stop(), Not(HasSubstr("warning")));
}

TEST_F(StrictBrokers, NorDoesOneThatRefusesItAndThenDropsTheClient) {
  connect_with("max_queued_messages 0\nacl_file " + folder.write("acl", kAclWithoutTheTrial));
  expect_working();
  EXPECT_THAT(stop(), Not(HasSubstr("warning")));
  ASSERT_TRUE(peer->sees(topic("den/availability"), "offline"));
  EXPECT_EQ(run(program({"forget", "--config", file, "den"})).status, 0);
  EXPECT_THAT(retained(second->port(), topic("den/#")), testing::IsEmpty());
}

TEST_F(StrictBrokers, AnAclThatHidesTheTrialLeavesNothingOfItRetained) {
  connect_with("acl_file " + folder.write("acl", "topic write #\ntopic read dell2mqtt/+/+/set\n"));
  await_online();
  EXPECT_EQ(outcome("den/volume/set", "9"), "ok");
  EXPECT_THAT(retained(second->port(), topic("bridge/den/trial")), testing::IsEmpty());
  stop();
}

TEST_F(StrictBrokers, OneThatDropsAClientForTheTrialGoesUntried) {
  // A wildcard in a message's topic costs the connection.
  const Proxy proxy(broker.port(), Proxy::replacing("den/trial", "den/tr#al"));
  peer->publish({topic("den/power/set"), "OFF", true});
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  EXPECT_EQ(simulator->value("power"), "ON");
  EXPECT_THAT(stop(),
              testing::AllOf(HasSubstr("it drops a client that uses"), Not(HasSubstr("another bridge"))));
}

TEST_F(StrictBrokers, OneThatStallsInItsTrialIsNotTakenForOneThatRetainsNothing) {
  // The subscription is held back for longer than the trial's patience.
  const Proxy proxy(broker.port(),
                    [is_first = std::make_shared<std::atomic<bool>>(true)](const std::string& bytes) {
                      if (bytes.find("den/trial") != std::string::npos && is_first->exchange(false))
                        std::this_thread::sleep_for(4s);
                    });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  EXPECT_THAT(stop(), Not(HasSubstr("didn't send back")));
}

TEST_F(StrictBrokers, OneThatTakesAConnectionButAnswersOnlyItsPingsGetsAnother) {
  const Proxy proxy(broker.port(), [connects = std::make_shared<std::atomic<int>>()](std::string& bytes) {
    if (bytes.find("MQTT\x05") != std::string::npos) {
      ++*connects;
    } else if (*connects == 1 && bytes.find("dell2mqtt") != std::string::npos) {
      bytes.clear();
    }
  });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  EXPECT_TRUE(bridge->says("it took the connection but answers no request"));
  expect_working();
  EXPECT_EQ(count_of("warning", stop()), 1U);
}

TEST_F(StrictBrokers, ACommandThatWasHeldUpOnItsWayIsNotRun) {
  std::atomic<bool> is_down = false;
  const Proxy proxy(broker.port(),
                    [&](const std::string& /*bytes*/) { EXPECT_TRUE(eventually([&] { return !is_down; })); });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  is_down = true;
  const auto results = peer->count(topic("den/result"));
  peer->publish({topic("den/power/set"), "OFF"});
  EXPECT_TRUE(bridge->says("no answer for 10 s"));
  is_down = false;
  peer->await(topic("den/result"), results);
  EXPECT_TRUE(
      eventually([&] { return peer->last(topic("den/last_error")).find("held up") != std::string::npos; }));
  EXPECT_TRUE(eventually([&] { return outcome("den/volume/set", "3") == "ok"; }));
  EXPECT_EQ(simulator->value("power"), "ON");
  stop();
}

TEST_F(StrictBrokers, OneThatRefusesASubscriptionToAllOfADisplayStillBringsItsCommands) {
  const auto rules = folder.write("rules.json", R"({
    "defaultACLAccess": {"publishClientSend": true, "publishClientReceive": true, "subscribe": true, "unsubscribe": true},
    "anonymousGroup": "all", "clients": [], "groups": [{"groupname": "all", "roles": [{"rolename": "narrow"}]}],
    "roles": [{"rolename": "narrow", "acls": [{"acltype": "subscribeLiteral", "topic": "dell2mqtt/den/+/#", "allow": false}]}]})");
  const auto plugin = run({"sh", "-c", "ls /usr/lib/*/mosquitto_dynamic_security.so"}).out;
  connect_with(fmt::format("plugin {}plugin_opt_config_file {}\n", plugin, rules));
  expect_working();
  EXPECT_EQ(outcome("den/set", R"({"volume": 3})"), "ok");
  EXPECT_EQ(in_brokers_log("dell2mqtt:den 1 dell2mqtt/den/+/set"), 1U);
  EXPECT_EQ(count_of("warning", stop()), 0U);
}

TEST_F(StrictBrokers, AnAclThatLetsNothingBeReadIsAWarningAndHealthDoesNotSayOffline) {
  connect_with("acl_file " + folder.write("acl", "topic write #\n"));
  EXPECT_TRUE(bridge->says("commands may not arrive"));
  await_online();
  EXPECT_THAT(run(program({"health", "--config", file})).err, HasSubstr("can't be read; check its ACL"));
}

/// It then takes no more than a ping or a DISCONNECT.
class BrokerThatGoesDeaf : public Brokers {
 protected:
  void SetUp() override {
    Brokers::SetUp();
    connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
    expect_working();
    is_deaf = true;
  }

  std::atomic<bool> is_deaf = false;
  Proxy proxy{broker.port(), [this](std::string& bytes) {
                if (is_deaf && bytes.find("dell2mqtt") != std::string::npos) bytes.clear();
              }};
};

TEST_F(BrokerThatGoesDeaf, IsGivenUpAndSendsTheWill) {
  EXPECT_TRUE(bridge->says("it took the connection but answers no request"));
  EXPECT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
  is_deaf = false;
  expect_working();
  stop();
}

TEST_F(BrokerThatGoesDeaf, SendsTheWillWhenTheBridgeStops) {
  stop();
  EXPECT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
}

TEST_F(StrictBrokers, ARetainedCommandIsOldHoweverLateItComes) {
  // The command as it is sent for a subscription with no identifier. It comes with the first new command.
  const auto late = "\x31\x1d\x00\x17"s + topic("den/power/set") + '\0' + "OFF";
  const Proxy proxy(broker.port(), [late, first = "\x00\x18"s + topic("den/volume/set")](std::string& bytes) {
    if (bytes.find(first) != std::string::npos) bytes += late;
  });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  EXPECT_TRUE(bridge->says("ignoring the retained command on " + topic("den/power/set")));
  EXPECT_EQ(outcome("den/contrast/set", "1"), "ok");
  EXPECT_EQ(simulator->value("power"), "ON");
  stop();
}

TEST_F(StrictBrokers, ADropForSomethingElseThanItsSizeLeavesNoMessageOut) {
  const Proxy proxy(
      broker.port(), [is_first = std::make_shared<std::atomic<bool>>(true)](std::string& bytes) {
        const auto at = bytes.find("/config");
        const bool is_discovery = at != std::string::npos && bytes.find("P5524Q", at) != std::string::npos;
        if (is_discovery && is_first->exchange(false)) bytes[at + 1] = '#';
      });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  peer->await(kDiscovery, 0);
  EXPECT_EQ(count_of(" as dell2mqtt:den (", broker.process().err()), 2U);
  EXPECT_THAT(stop(), Not(HasSubstr("left out")));
}

/// Two connections in a row end at the discovery message, and the network is then sound.
class NetworkThatFailedTwice : public StrictBrokers {
 protected:
  void SetUp() override {
    connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
    ASSERT_TRUE(bridge->says(kDiscovery + " is left out"));
    expect_working();
  }

  std::atomic<int> cuts = 0;
  Proxy proxy{broker.port(), [this](std::string& bytes) {
                const bool is_large =
                    bytes.find("P5524Q") != std::string::npos || count_of("xxxx", bytes) > 100;
                if (cuts == proxy.connections() || cuts == 2 || !is_large) return;
                ++cuts;
                proxy.cut();
              }};
};

TEST_F(NetworkThatFailedTwice, HasItsDiscoveryTriedAgainWhenHomeAssistantStarts) {
  const auto trials = peer->count(topic("bridge/den/trial"));
  announce_again();
  EXPECT_EQ(peer->count(topic("bridge/den/trial")), trials + 1);
  peer->await(kDiscovery, 0);
}

TEST_F(NetworkThatFailedTwice, HasItsDiscoveryTriedAgainByItself) { peer->await(kDiscovery, 0); }

TEST_F(StrictBrokers, WhatIsTooLargeIsLeftOutWithBothSizesAndAllElseWorks) {
  connect_with("max_packet_size 8192\n");
  expect_working();
  announce_again();
  const auto log = stop();
  EXPECT_THAT(log,
              testing::ContainsRegex(kDiscovery + " is left out: it has 1[0-9]{4} bytes, .* up to 8192"));
  EXPECT_EQ(count_of("warning", log), 1U);
  EXPECT_EQ(in_brokers_log(" as dell2mqtt:den ("), 1U);
}

TEST_F(StrictBrokers, ASizeLimitThatIsNotStatedShowsInTheRefusal) {
  connect_with("message_size_limit 8192\n");
  expect_working();
  EXPECT_TRUE(bridge->says("it refuses to publish " + kDiscovery + ": the packet is too large"));
  stop();
}

TEST_F(StrictBrokers, ADisconnectGivesItsOwnReason) {
  // Mosquitto resets the connection as it sends one, which may lose it. This one follows the first command.
  const Proxy proxy(broker.port(), [first = "\x00\x18"s + topic("den/volume/set")](std::string& bytes) {
    if (bytes.find(first) != std::string::npos) bytes += "\xE0\x02\x96\x00"s;
  });
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  await_online();
  peer->publish({topic("den/volume/set"), "9"});
  EXPECT_TRUE(bridge->says("the broker ended the connection: the messages come too fast"));
  stop();
}

TEST_F(StrictBrokers, ASizeLimitBelowTheStatedOneIsNamedWhetherOrNotTheDisconnectArrives) {
  add_listener("allow_anonymous true\nmax_packet_size 8192\n");
  // The bridge is told of a larger limit than there is.
  const Proxy proxy(port, Proxy::replacing("\x27\x00\x00\x20\x00"s, "\x27\x00\x10\x00\x00"s));
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  EXPECT_TRUE(bridge->says("max_packet_size"));
  EXPECT_THAT(bridge->err(), testing::AnyOf(HasSubstr("ended the connection: the packet is too large"),
                                            HasSubstr("closes the connection at a packet of")));
  stop();
}

TEST_F(StrictBrokers, WithoutRetainedMessagesOrQos1AllWorksAndTheLossIsNamed) {
  connect_with("retain_available false\nmax_qos 0\n");
  expect_working();
  EXPECT_EQ(Json::parse(peer->await(kDiscovery, 0).payload).at("device").at("model"), "P5524Q");
  const auto before = peer->count(topic("den/contrast"));
  EXPECT_EQ(peer->await(topic("den/contrast"), before).payload, "50")
      << "for a subscriber that discovery has just made";
  EXPECT_THAT(bridge->err(), HasSubstr("it retains no messages"));
  EXPECT_EQ(count_of("warning", bridge->err()), 1U);

  bridge->stop(SIGKILL);
  bridge.reset();
  EXPECT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
  EXPECT_EQ(run(program({"health", "--config", file})).status, 1);
  EXPECT_EQ(run(program({"forget", "--config", file, "den"})).status, 0);
  EXPECT_TRUE(peer->sees(kDiscovery, ""));
}

TEST_F(StrictBrokers, OneMessageInFlightIsEnough) {
  connect_with("max_inflight_messages 1\n");
  expect_working();
  announce_again();
  EXPECT_THAT(stop(), Not(HasSubstr("warning")));
}

TEST_F(StrictBrokers, WithoutWildcardsEachCommandHasItsOwnSubscription) {
  add_listener("allow_anonymous true\nlog_type all\nmax_qos 1\n");
  // Mosquitto can't be told to lack them, so its CONNACK says that in place of its highest QoS.
  const Proxy proxy(port, Proxy::replacing("\x00\x14\x24\x01"s, "\x00\x14\x28\x00"s));
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  EXPECT_EQ(outcome("den/set", R"({"mute": "ON"})"), "ok");
  EXPECT_THAT(second->process().err(), Not(testing::ContainsRegex("dell2mqtt:den [01] [^\n]*[+#]")));

  const Simulator added("p5524q");
  folder.write("dell2mqtt.yaml", read_file(file) + display("hall", "p5524q", added.port()));
  kill(bridge->id(), SIGHUP);
  await_online("hall");
  EXPECT_EQ(outcome("hall/volume/set", "9"), "ok");
  stop();

  ASSERT_TRUE(peer->sees(topic("hall/availability"), "offline"));
  EXPECT_EQ(run(program({"forget", "--config", file, "hall"})).status, 0);
  EXPECT_THAT(retained(second->port(), topic("hall/#")), testing::IsEmpty());
}

TEST_F(StrictBrokers, AShortKeepAliveIsKeptEvenWithoutTheHeartbeat) {
  // With a max_keepalive of its own, Mosquitto 2.0.21 drops clients at random. So it is put into the CONNACK.
  add_listener("allow_anonymous true\nlog_type all\n");
  const Proxy proxy(port, [](std::string& bytes) {
    if (bytes.size() < 5 || bytes[0] != '\x20' || bytes[1] != std::ssize(bytes) - 2) return;
    bytes += "\x13\x00\x04"s;
    for (const std::size_t length : {1, 4}) bytes[length] = static_cast<char>(bytes[length] + 3);
  });
  connect(fmt::format("server: '127.0.0.1:{}', heartbeat: false", proxy.port()));
  expect_working();
  const auto packets = [&] { return in_brokers_log("dell2mqtt:den dell2mqtt-nudge"); };
  const auto before = packets();
  EXPECT_TRUE(eventually([&] { return packets() >= before + 4; }));
  EXPECT_THAT(stop(), Not(HasSubstr("warning")));
}

TEST_F(StrictBrokers, OneThatDropsAClientForAskingAfterItsLinksIsNotAskedOnTheNextConnection) {
  // A wildcard in mid-level costs the connection.
  const Proxy proxy(broker.port(), Proxy::replacing("$SYS/broker", "$SYS/b#oker"));
  connect(fmt::format("server: '127.0.0.1:{}'", proxy.port()));
  expect_working();
  EXPECT_EQ(count_of(" as dell2mqtt:den (", broker.process().err()), 2U);
  stop();
}

/// The test's broker has a link to another, through a proxy that can cut it.
class LinkedBrokers : public Site, public testing::WithParamInterface<const char*> {
 protected:
  void link(const std::string& direction) {
    peer.reset();
    near.emplace(
        fmt::format("allow_anonymous true\nconnection far\naddress 127.0.0.1:{}\nrestart_timeout 1\ntopic "
                    "dell2mqtt/# {} 1\n",
                    proxy.port(), direction));
    server = near->url();
    peer.emplace(near->port());
    states.emplace(near->port(), "$SYS/broker/connection/#");
    ASSERT_TRUE(eventually([&] { return times_up() > 0; }));
  }

  void start_with_links(const std::string& links) {
    simulator.emplace("1609wx");
    configure(display("den", "1609wx", simulator->port()));
    launch({"DELL2MQTT_MQTT_LINKS=" + links});
    await_online();
  }

  std::size_t times_up() const { return std::ranges::count(states->all(), "1", &Seen::payload); }

  /// Returns once all that the link replays has come.
  void cut_and_restore() {
    const auto before = times_up();
    proxy.cut();
    ASSERT_TRUE(eventually([&] { return times_up() > before; }));
    // Not retained, so it gets through only once the link has subscribed, and after the replay.
    ASSERT_TRUE(eventually([&] {
      far.publish({topic("mark"), "x"}, 1);
      return peer->count(topic("mark")) > 0;
    }));
  }

  /// With settings for each listener, Mosquitto 2.0.21 queues nothing for a link that is down.
  Mosquitto far_broker{"per_listener_settings false\nallow_anonymous true\nmax_queued_messages 1000\n"};
  Peer far{far_broker.port()};
  Proxy proxy{far_broker.port()};
  std::optional<Mosquitto> near;
  std::optional<Peer> states;
};

TEST_P(LinkedBrokers, AnOldCommandIsNeverReplayedAndANewOneRunsEachTime) {
  far.publish({topic("den/power/set"), "OFF", true}, 1);
  far.sync();
  link(GetParam());
  peer->await(topic("den/power/set"), 0);
  start_with_links("far");
  for (std::size_t time = 0; time < 2; ++time) {
    far.publish({topic("den/menu/set"), "PRESS", true}, 1);
    peer->await(topic("den/result"), time);
  }
  cut_and_restore();
  // Those that come back get a result, which may be the next one here.
  EXPECT_TRUE(eventually([&] { return outcome("den/volume/set", "1") == "ok"; }));
  EXPECT_EQ(simulator->value("power"), "ON");
  EXPECT_EQ(count_of("pressed menu", simulator->process().out()), 2U);
}

TEST_P(LinkedBrokers, ACommandThatTheLinkHasQueuedIsRefused) {
  link(GetParam());
  start_with_links("far");
  proxy.stalled = true;
  proxy.cut();
  ASSERT_TRUE(eventually([&] { return states->all().back().payload == "0"; }));
  far.publish({topic("den/power/set"), "OFF"}, 1);
  far.sync();
  proxy.stalled = false;
  EXPECT_THAT(peer->await(topic("den/result"), 0).payload, HasSubstr("may be an old one"));
  EXPECT_EQ(simulator->value("power"), "ON");
  EXPECT_TRUE(eventually([&] { return outcome("den/volume/set", "1") == "ok"; }));
}

TEST_P(LinkedBrokers, OneThatIsNotNamedStopsNoCommand) {
  link(GetParam());
  start_with_links("other");
  cut_and_restore();
  peer->publish({topic("den/volume/set"), "1", true}, 1);
  EXPECT_THAT(peer->await(topic("den/result"), 0).payload, HasSubstr(R"("status":"ok")"));
  EXPECT_TRUE(bridge->says("is not in mqtt.links"));
}

// Over a link that only comes in, the old commands can't be cleared.
INSTANTIATE_TEST_SUITE_P(Direction, LinkedBrokers, testing::Values("both", "in"),
                         [](const auto& info) { return info.param; });

TEST_F(Brokers, ThatPassMessagesRoundInALoopAreNamedAndCommandsStillRun) {
  start("1609wx");
  // It would keep every message.
  peer.reset();
  std::string links = "allow_anonymous true\n";
  for (const auto* name : {"one", "two"}) {
    links += fmt::format("connection {}\naddress 127.0.0.1:{}\n", name, broker.port());
    links += "topic dell2mqtt/den/info both 0\n";
  }
  second.emplace(links);
  ASSERT_TRUE(eventually([&] { return count_of("round in a loop", bridge->err()) == 1; }));
  Peer user(broker.port(), topic("den/result"));
  // On a busy machine the flood may hold the heartbeat up, and a command is then refused for that.
  std::size_t sent = 0;
  EXPECT_TRUE(eventually([&] {
    user.publish({topic("den/volume/set"), "1"});
    return count_of(R"("status":"ok")", user.await(topic("den/result"), sent++).payload) == 1;
  }));
  second.reset();
  ASSERT_TRUE(eventually([&] { return count_of("the loop has ended", bridge->err()) == 1; }));
}

TEST_F(StrictBrokers, HealthGoesByWhatIsRetainedForALoginThatMayOnlyRead) {
  add_listener("allow_anonymous true\nacl_file " +
               folder.write("acl", "topic read dell2mqtt/#\nuser den\ntopic readwrite #\n"));
  connect(server_at("mqtt") + ", username: den");
  await_online();
  const auto reader = folder.write(
      "reader.yaml", fmt::format("bridge_id: den\nmqtt: {{{}}}\ndisplays:\n{}", server_at("mqtt"),
                                 display("den", "p5524q", simulator->port())));
  EXPECT_EQ(run(program({"health", "--config", reader})).out, "online\n");
}

TEST_F(StrictBrokers, AFullOneIsNotTakenForAnotherProtocol) {
  add_listener("allow_anonymous true\nmax_connections 1\n");
  const Peer other(port);
  for (const auto* scheme : {"mqtt", "mqtts"}) {
    connect(server_at(scheme));
    EXPECT_TRUE(bridge->says("the broker has too many clients")) << scheme;
    EXPECT_EQ(count_of("warning", stop()), 1U);
  }
}

TEST_F(StrictBrokers, AnAclThatClosesIsNamedAndWhatItDroppedIsPublishedOnceItOpens) {
  const auto allow = [&](const std::string& right) {
    return folder.write("acl", "topic readwrite #\nuser den\ntopic " + right + " #\n");
  };
  const auto change = [&](const std::string& right) {
    allow(right);
    const auto before = in_brokers_log("Reloading config");
    kill(second->process().id(), SIGHUP);
    ASSERT_TRUE(eventually([&] { return in_brokers_log("Reloading config") > before; }));
  };
  connect_with("acl_file " + allow("readwrite"), ", username: den");
  expect_working();
  change("read");
  peer->publish({topic("den/volume/set"), "17"});
  ASSERT_TRUE(eventually([&] { return in_brokers_log("'dell2mqtt/den/result'") > 2; }));
  // This stands in for the minute that passes.
  peer->publish({topic("bridge/den/get"), "x"});
  EXPECT_TRUE(bridge->says("it refuses to publish dell2mqtt/bridge/den/"));
  EXPECT_EQ(peer->last(topic("den/volume")), "9");
  change("readwrite");
  peer->publish({topic("bridge/den/get"), "x"});
  EXPECT_TRUE(peer->sees(topic("den/volume"), "17"));
}

}  // namespace
}  // namespace dell2mqtt::test
