#include "dell2mqtt/base/text.hpp"
#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using Topics = Site;

TEST_F(Topics, AResultFollowsItsStateAndGoesToTheResponseTopicToo) {
  start("p5524q");
  ASSERT_TRUE(peer->sees(topic("den/firmware"), "M2C104"));
  const std::string correlation("\0\xFFid", 4);
  peer->publish({topic("den/brightness/set"), "60", false, "replies/1", correlation});
  const auto reply = peer->await("replies/1", 0);
  EXPECT_EQ(reply.payload, R"({"status":"ok","data":{"brightness":60},"display":"den"})");
  EXPECT_EQ(reply.correlation_data, correlation);
  const Words expected{topic("den/brightness"), topic("den/state"), topic("den/result"), "replies/1"};
  Words order;
  for (const auto& seen : peer->all()) {
    if (seen.at <= reply.at && std::ranges::count(expected, seen.topic) > 0) order.push_back(seen.topic);
  }
  EXPECT_EQ(Words(order.end() - 4, order.end()), expected);
  EXPECT_FALSE(retained(broker.port()).contains(topic("den/result")));
}

TEST_F(Topics, AResponseTopicCantBeACommandOrAState) {
  start("1609wx");
  for (const auto& target : {topic("den/menu/set"), topic("den/volume"), topic("bridge/den/availability")}) {
    const auto before = peer->count(topic("den/result"));
    peer->publish({topic("den/contrast/set"), "1", false, target, "x"});
    peer->await(topic("den/result"), before);
  }
  EXPECT_EQ(outcome("den/contrast/set", "2"), "ok");
  for (const auto& seen : peer->all()) {
    EXPECT_TRUE(seen.topic == topic("den/result") || !seen.payload.starts_with("{\"status\"")) << seen.topic;
  }
}

TEST_F(Topics, RetainedAndEmptyCommandsAreNone) {
  peer->publish({topic("den/power/set"), "OFF", true});
  peer->sync();
  start("p5524q");
  peer->publish({topic("den/power/set"), "", true});
  // One that is sent with the flag while the bridge listens is no replay.
  peer->publish({topic("den/volume/set"), "3", true});
  EXPECT_EQ(peer->await(topic("den/result"), 0).payload,
            R"({"status":"ok","data":{"volume":3},"display":"den"})");
  EXPECT_EQ(simulator->value("power"), "ON");
  EXPECT_EQ(count_of("ignoring the retained command", bridge->err()), 1U);
}

TEST_F(Topics, RetainedCommandsOfOursAreClearedAndRunEachTimeThatTheyAreSent) {
  for (const auto* rest : {"den/menu/set", "all/set", "den/get", "other/menu/set"})
    peer->publish({topic(rest), "x", true});
  peer->sync();
  start("1609wx", {}, "groups: [all]");
  for (std::size_t time = 0; time < 3; ++time) {
    peer->publish({topic("den/enter/set"), "PRESS", true}, 1);
    peer->await(topic("den/result"), time);
  }
  EXPECT_EQ(outcome("den/volume/set", "1"), "ok");
  EXPECT_EQ(count_of("pressed", simulator->process().out()), 3U);
  auto kept = retained(broker.port());
  std::erase_if(kept, [](const auto& entry) { return !entry.first.ends_with("et"); });
  EXPECT_THAT(kept, ElementsAre(testing::Key(topic("other/menu/set"))));
}

TEST_F(Topics, TheBirthIsHeardOnTheDefaultTopicThePrefixsAndTheUsersOwn) {
  configure(display("den", "1609wx", folder / "nothing"),
            "homeassistant: {discovery_prefix: ha, status_topic: hass/state}");
  launch();
  const auto health = topic("bridge/den/health");
  std::size_t announcements = 0;
  peer->await(health, announcements);
  for (const auto* status : {"homeassistant/status", "ha/status", "hass/state"}) {
    peer->publish({status, "online"});
    peer->await(health, ++announcements);
  }
  EXPECT_EQ(peer->count("ha/device/dell2mqtt_den/config"), 4U);
}

TEST_F(Topics, ConnectionSaysWhyItIsOffline) {
  start("p5524q", {}, "timeout: 0.2");
  const auto says = [&](const std::string& text) {
    return eventually([&] { return count_of(text, peer->last(topic("den/connection"))) > 0; });
  };
  EXPECT_EQ(retained(broker.port()).at(topic("den/connection")), "online");
  simulator->tell("unplug");
  EXPECT_TRUE(says("was the adapter unplugged?"));
  simulator->tell("fault silent");
  simulator->tell("plug");
  EXPECT_TRUE(says("no answer at 9600 baud"));
  simulator->tell("fault none");
  EXPECT_TRUE(peer->sees(topic("den/connection"), "online"));
  EXPECT_EQ(bridge->stop(), 0);
  EXPECT_TRUE(says("the bridge is stopping"));
}

TEST_F(Topics, WhatAModelOrAllowNoLongerHasIsListedAsRemovedAndThenCleared) {
  const auto run_as = [&](const std::string& model, const std::string& more) {
    peer->forget();
    start(model, {}, more);
    ASSERT_TRUE(eventually([&] { return count_of("\"sw_version\":\"M", peer->last(kDiscovery)) > 0; }));
    // Until no entity is listed as removed any more.
    ASSERT_TRUE(
        eventually([&] { return count_of("{\"platform\":\"button\"}", peer->last(kDiscovery)) == 0; }));
    ASSERT_EQ(bridge->stop(), 0);
    ASSERT_TRUE(peer->sees(topic("den/availability"), "offline"));
  };
  const auto retained_topics = [&] {
    Words topics;
    for (const auto& entry : retained(broker.port())) topics.push_back(entry.first);
    return topics;
  };
  run_as("p4317q", "");
  const auto fresh = retained_topics();
  const auto components = Json::parse(peer->last(kDiscovery)).at("components");

  run_as("7700fullhd", "allow: factory_reset");
  run_as("p4317q", "");
  EXPECT_EQ(retained_topics(), fresh);
  const auto first = Json::parse(peer->payloads(kDiscovery).front()).at("components");
  EXPECT_EQ(first.at("factory_reset"), Json({{"platform", "button"}}));
  EXPECT_EQ(first.at("lamp_hours"), Json({{"platform", "sensor"}}));
  EXPECT_EQ(Json::parse(peer->last(kDiscovery)).at("components"), components);
}

TEST_F(Topics, BadPayloadsGetTheirErrorsAndSendNothing) {
  start("p5524q");
  for (const auto* payload : {"abc", "nan", "1e99", "\xFF\xFE\x80", "140"}) {
    EXPECT_EQ(outcome("den/brightness/set", payload), "invalid_value");
  }
  EXPECT_EQ(peer->last(topic("den/last_error")), "brightness takes 0 to 100, not 140");
  EXPECT_EQ(outcome("den/brightness/set", std::string(20'000, '1')), "too_large");
  EXPECT_EQ(outcome("den/set", std::string(5000, '[')), "too_large");
  EXPECT_EQ(outcome("den/set", "{\"\xFF\": 1}"), "invalid_value");
  EXPECT_EQ(outcome("den/nonesuch/set", "1"), "unknown_setting");
  EXPECT_EQ(outcome("den/raw/set", "37 51 03 EA 30 64 DB"), "forbidden");
  // The broker keeps this one from us.
  peer->publish({topic("den/brightness/set"), std::string(100'000, '1')});
  EXPECT_THAT(simulator->requests(), Not(testing::Contains(HasSubstr(" EA "))));
  EXPECT_EQ(outcome("den/brightness/set", "1"), "ok");
}

TEST_F(Topics, WhateverADisplaySendsIsValidUtf8) {
  start("p5524q", {"--fault", "garbage=serial_number", "--fault", "noise=0.3"});
  EXPECT_TRUE(eventually([&] { return count_of("\"serial_number\":\"???", peer->last(kDiscovery)) == 1; }));
  for (const auto& seen : peer->all()) EXPECT_TRUE(is_utf8(seen.payload)) << seen.topic;
}

TEST_F(Topics, AThousandValuesCostAHandfulOfWrites) {
  start("p5524q", {}, "timeout: 60");
  // Holding the display makes them all come during one exchange, however slow this machine is.
  kill(simulator->process().id(), SIGSTOP);
  for (int i = 1; i <= 1000; ++i) peer->publish({topic("den/brightness/set"), std::to_string(i % 97)});
  peer->await(topic("den/result"), 997);
  kill(simulator->process().id(), SIGCONT);
  EXPECT_EQ(peer->await(topic("den/result"), 999).payload,
            R"({"status":"ok","data":{"brightness":30},"display":"den"})");
  EXPECT_EQ(simulator->value("brightness"), "30");
  EXPECT_LE(count_of("EA 30", join(simulator->requests())), 2U);
}

TEST_F(Topics, EachOfAFloodOfBadValuesGetsItsResult) {
  start("7700fullhd");
  peer.emplace(broker.port(), topic("den/result"));
  for (int i = 0; i < 10'000; ++i) peer->publish({topic("den/brightness/set"), "abc"});
  peer->await(topic("den/result"), 9'999);
  EXPECT_EQ(outcome("den/brightness/set", "1"), "ok");
}

TEST_F(Topics, OneMessageTakesAColdProjectorToFilmNight) {
  start("7700fullhd", {"--standby"}, "sources: {HDMI-A: Apple TV}");
  EXPECT_EQ(
      ask("den/set",
          R"({"power": "ON", "source": "HDMI-A", "video_mode": "Movie", "brightness": 60, "transaction": "abc"})"),
      Json::parse(R"({"status": "ok", "transaction": "abc",
                            "data": {"power": "ON", "source": "Apple TV", "video_mode": "Movie", "brightness": 60}})"));
  EXPECT_THAT(simulator->process().out(),
              testing::ContainsRegex("status on\n.*source HDMI-A\n.*video_mode Movie\n.*brightness 60\n"));
  auto statuses = peer->payloads(topic("den/status"));
  std::erase(statuses, "None");
  EXPECT_THAT(statuses, ElementsAre("standby", "warming_up", "on"));
}

TEST_F(Topics, ASavedStateRestoresADisplayAndOutlastsARestartInStandby) {
  start("p4317q");
  ASSERT_TRUE(peer->sees(topic("den/firmware"), "M2C104"));
  ASSERT_EQ(outcome("den/gain_red/set", "7"), "ok");
  const auto saved = peer->last(topic("den/state"));
  simulator->tell("set gain_red 90");
  simulator->tell("set source VGA");
  EXPECT_EQ(outcome("den/set", saved), "ok");
  EXPECT_EQ(Json::parse(simulator->tell("get")), Json::parse(saved));

  ASSERT_EQ(outcome("den/power/set", "OFF"), "ok");
  ASSERT_EQ(bridge->stop(), 0);
  ASSERT_TRUE(peer->sees(topic("den/availability"), "offline"));
  peer->forget();
  launch();
  await_online();
  EXPECT_THAT(peer->payloads(topic("den/gain_red")), ElementsAre("7"));
  EXPECT_EQ(outcome("den/gain_red/set", "8"), "not_on");
}

TEST_F(Topics, GetAndRawReadTheDisplayNow) {
  simulator.emplace("p5524q");
  configure(display("den", "p5524q", simulator->port(), "poll: {slow: 1h}, allow: raw"));
  launch();
  await_online();
  ASSERT_TRUE(eventually([&] { return count_of("M2C104", peer->last(topic("den/state"))) == 1; }));
  simulator->tell("set contrast 9");
  const auto states = peer->count(topic("den/state"));
  peer->publish({topic("den/get"), ""});
  EXPECT_EQ(Json::parse(peer->await(topic("den/state"), states).payload).at("contrast"), 9);
  EXPECT_EQ(peer->count(topic("den/result")), 0U);
  EXPECT_EQ(ask("den/raw/set", "37 51 02 EB 31 BE").at("data").at("raw"), "6F 37 04 02 00 31 09 66");
}

TEST_F(Topics, InfoAndHealthDescribeTheDisplay) {
  start("1609wx");
  const auto info = Json::parse(peer->last(topic("den/info")));
  EXPECT_EQ(info.at("model"), "1609wx");
  EXPECT_EQ(info.at("bridge_id"), "den");
  EXPECT_EQ(info.at("settings").at("v_position"),
            Json::parse(R"({"name": "Vertical position", "kind": "number", "readable": true,
      "writable": true, "min": -5, "max": 5, "step": 1, "section": "geometry", "evidence": "document"})"));
  ASSERT_EQ(outcome("den/volume/set", "99"), "invalid_value");
  peer->await(topic("bridge/den/health"), 0);
  peer->publish({"homeassistant/status", "online"});
  const auto den = Json::parse(peer->await(topic("bridge/den/health"), 1).payload).at("displays").at("den");
  EXPECT_EQ(den.at("link"), "online");
  EXPECT_EQ(den.at("failed_commands"), 1);
}

TEST_F(Topics, AtTheStartEachTopicIsPublishedOnceAndWithItsValue) {
  // A quick line, so that however slow this machine is, the first read isn't given up on.
  simulator.emplace("p5524q", Words{"--baud", "115200"});
  simulator->tell("options source HDMI 1,USB-C");
  configure(display("den", "p5524q", simulator->port(), "baud: 115200"));
  launch();
  await_online();
  for (const auto& seen : peer->all()) {
    if (seen.topic == topic("bridge/den/trial")) continue;
    EXPECT_EQ(peer->count(seen.topic), 1U) << seen.topic;
    EXPECT_EQ(seen.payload == "None",
              seen.topic == topic("den/last_error") || seen.topic == topic("den/scene"))
        << seen.topic;
  }
  const auto discovery = Json::parse(peer->last(kDiscovery));
  EXPECT_EQ(discovery.at("device").at("serial_number"), "SIMULATED0001");
  EXPECT_EQ(discovery.at("components").at("source").at("options"), Json({"HDMI 1", "USB-C"}));
}

TEST_F(Topics, ADisplayThatNeverAnswersDoesntHoldTheAnnouncementsUpForLong) {
  simulator.emplace("p5524q", Words{"--fault", "silent"});
  configure(display("den", "p5524q", simulator->port(), "timeout: 60"));
  launch();
  EXPECT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));
  EXPECT_EQ(peer->last(topic("den/availability")), "offline");
}

TEST_F(Topics, DiscoveryComesWithoutTheDisplayAndMasksNarrowItLater) {
  simulator.emplace("p5524q");
  simulator->tell("options source HDMI 1,USB-C");
  simulator->tell("unplug");
  configure(display("den", "p5524q", simulator->port()));
  launch();
  const auto first = Json::parse(peer->await(kDiscovery, 0).payload);
  EXPECT_EQ(first.at("components").at("source").at("options").size(), 7U);
  EXPECT_TRUE(peer->sees(topic("den/availability"), "offline"));
  EXPECT_EQ(outcome("den/power/set", "ON"), "offline");

  simulator->tell("plug");
  ASSERT_TRUE(eventually([&] { return count_of("M2C104", peer->last(kDiscovery)) == 1; }));
  const auto second = Json::parse(peer->last(kDiscovery));
  EXPECT_EQ(second.at("components").at("source").at("options"), Json({"HDMI 1", "USB-C"}));
  EXPECT_EQ(second.at("components").size(), first.at("components").size());
  EXPECT_EQ(second.at("device").at("serial_number"), "SIMULATED0001");
}

TEST_F(Topics, AllThatIsRetainedComesAgainAtHomeAssistantsBirth) {
  start("1609wx");
  const auto kept = retained(broker.port());
  peer->forget();
  peer->publish({"homeassistant/status", "online"});
  EXPECT_TRUE(eventually([&] {
    return std::ranges::all_of(kept, [&](const auto& entry) { return peer->count(entry.first) > 0; });
  }));
}

TEST_F(Topics, AGroupSpansBridges) {
  Simulator monitor("p5524q");
  Simulator mute_monitor("p4317q");
  configure(display("a", "p5524q", monitor.port(), "groups: [all]") +
            display("b", "p4317q", mute_monitor.port(), "groups: [all]"));
  Process other(program({"run", "--config", file}));
  await_online("b", "a");
  start("1609wx", {}, "groups: [all]");

  peer->publish({topic("all/volume/set"), "5"});
  peer->publish({topic("all/set"), R"({"mute": "ON", "contrast": 5})"});
  for (const std::string id : {"a", "den"}) {
    EXPECT_EQ(peer->await(topic(id + "/result"), 1).payload,
              R"({"status":"ok","data":{"contrast":5,"mute":"ON"},"display":")" + id + "\"}");
  }
  EXPECT_EQ(peer->await(topic("b/result"), 0).payload,
            R"({"status":"ok","data":{"contrast":5},"display":"b"})");
  EXPECT_EQ(monitor.value("volume"), "5");
  EXPECT_EQ(simulator->value("volume"), "5");
}

TEST_F(Topics, SecretsAreNeverLoggedOrPublished) {
  simulator.emplace("1609wx");
  configure(display("den", "1609wx", simulator->port(), "allow: raw"), "log_level: trace");
  launch();
  await_online();
  EXPECT_EQ(outcome("den/password/set", "90817"), "invalid_value");
  EXPECT_EQ(outcome("den/set", R"({"password": "9081"})"), "ok");
  EXPECT_EQ(outcome("den/raw/set", "BE EF 10 09 00 F9 AA 11 11 05 00 56 39 30 38 31"), "ok");
  EXPECT_EQ(count_of("56 ** ** ** **", bridge->err()), 2U);
  EXPECT_THAT(bridge->err(), Not(testing::ContainsRegex("39 30|[ \"]9081")));
  for (const auto& seen : peer->all()) {
    EXPECT_TRUE(seen.topic.ends_with("/set") || count_of("9081", seen.payload) == 0) << seen.topic;
  }
}

}  // namespace
}  // namespace dell2mqtt::test
