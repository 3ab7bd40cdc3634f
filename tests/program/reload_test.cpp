#include <fmt/core.h>

#include "program/site.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// "den" is never changed, and must notice nothing.
class Reload : public Site {
 protected:
  void begin(const std::string& others, const std::string& head = "") {
    configure(den + others, head);
    launch();
    await_online();
    peer->forget();
  }

  /// Returns once the bridge has logged what came of it.
  void reload(const std::string& others, const std::string& head = "") {
    const auto count = [&] { return count_of("reloaded", bridge->err()); };
    const auto before = count();
    configure(den + others, head);
    kill(bridge->id(), SIGHUP);
    ASSERT_TRUE(eventually([&] { return count() > before; }));
  }

  void expect_den_undisturbed() {
    EXPECT_EQ(outcome("den/brightness/set", "9"), "ok");
    EXPECT_EQ(count_of("den: online", bridge->err()), 1U);
    EXPECT_EQ(count_of(" as dell2mqtt:den (", broker.process().err()), 1U);
    for (const auto& name : {topic("den/availability"), topic("bridge/den/availability")})
      EXPECT_EQ(peer->count(name), 0U) << name;
  }

  Json discovery(const std::string& id) {
    return Json::parse(peer->last("homeassistant/device/dell2mqtt_" + id + "/config"), nullptr, false);
  }

  /// To the console, which `web` turns on.
  Json http(const std::string& path, const std::string& body = "") const {
    Words command{"curl", "--silent", "--noproxy", "*", "http://" + listen + "/api/" + path};
    if (!body.empty()) command.insert(command.end(), {"--data", body});
    return Json::parse(run(command).out);
  }

  /// As a broker that keeps these messages over a restart.
  void restart_broker(const std::map<std::string, std::string>& kept) {
    kill(bridge->id(), SIGSTOP);
    broker.start();
    peer.emplace(broker.port());
    for (const auto& [name, payload] : kept) peer->publish({name, payload, true});
    peer->sync();
    kill(bridge->id(), SIGCONT);
  }

  /// Returns while "hall" has its volume moved, and reads as if it hadn't for a second more.
  void start_verify() {
    second.tell("fault stale");
    second.tell("fault stale_for=1");
    begin(hall, web);
    ASSERT_TRUE(bridge->says("hall: online"));
    ASSERT_EQ(http("displays/hall/verify", R"({"write": true})").at("state"), "running");
    ASSERT_TRUE(second.process().says("changed volume 29"));
  }

  std::string listen = fmt::format("127.0.0.1:{}", free_port());
  std::string web = "web: {listen: '" + listen + "'}";
  Simulator first{"7700fullhd", {"--warm-up", "600"}};
  Simulator second{"p5524q"};
  std::string den = display("den", "7700fullhd", first.port(), "groups: all");
  std::string hall = display("hall", "p5524q", second.port(), "groups: [all, ground]");
};

TEST_F(Reload, AddsAndRemovesADisplayWhileAnothersCommandWaits) {
  begin("");
  first.tell("set status standby");
  peer->publish({topic("den/set"), R"({"power": "ON", "volume": 3})"});
  ASSERT_TRUE(peer->sees(topic("den/status"), "warming_up"));

  reload(hall);
  ASSERT_TRUE(peer->sees(topic("hall/availability"), "online"));
  EXPECT_EQ(discovery("hall").at("device").at("model"), "P5524Q");
  peer->publish({topic("ground/volume/set"), "5"});
  EXPECT_TRUE(peer->sees(topic("hall/volume"), "5"));

  reload("");
  EXPECT_TRUE(peer->sees(topic("hall/availability"), "offline"));
  EXPECT_TRUE(peer->sees(topic("hall/connection"), "no longer in the configuration"));
  EXPECT_TRUE(eventually([&] { return count_of("hall", peer->last(topic("bridge/den/health"))) == 0; }));
  EXPECT_EQ(run(program({"get", "--port", second.port(), "--model", "p5524q", "volume"})).out, "volume: 5\n");

  first.tell("set status on");
  EXPECT_EQ(Json::parse(peer->await(topic("den/result"), 0).payload).at("status"), "ok");
  EXPECT_THAT(bridge->err(), AllOf(HasSubstr("reloaded: added hall"), HasSubstr("reloaded: removed hall")));
  expect_den_undisturbed();
}

TEST_F(Reload, RenamesAndRegroupsADisplayWithoutTouchingItsPort) {
  begin(hall);
  ASSERT_TRUE(bridge->says("hall: online"));
  reload(display("hall", "p5524q", second.port(), "name: Lobby, groups: first"));
  EXPECT_TRUE(eventually([&] { return count_of("Lobby", discovery("hall").dump()) > 0; }));
  peer->publish({topic("ground/volume/set"), "4"});
  peer->publish({topic("first/volume/set"), "5"});
  peer->await(topic("hall/result"), 0);
  EXPECT_THAT(second.process().out(),
              AllOf(HasSubstr("changed volume 5"), Not(HasSubstr("changed volume 4"))));
  EXPECT_EQ(count_of("hall: online", bridge->err()), 1U);
  expect_den_undisturbed();
}

TEST_F(Reload, TakesAChangedModelFileAndKeepsTheLastValues) {
  const auto mine = display("hall", "mine", second.port());
  folder.write("models/mine.yaml", "extends: p5524q");
  begin(mine, "models_dir: models");
  ASSERT_TRUE(bridge->says("hall: online"));
  ASSERT_EQ(outcome("hall/volume/set", "5"), "ok");
  ASSERT_EQ(outcome("hall/power/set", "OFF"), "ok");
  reload(mine, "models_dir: models");
  EXPECT_THAT(bridge->err(), HasSubstr("no display has changed"));

  folder.write("models/mine.yaml", "extends: p5524q\nsettings: {contrast: null}");
  reload(mine, "models_dir: models");
  EXPECT_TRUE(peer->sees(topic("hall/contrast"), ""));
  EXPECT_FALSE(discovery("hall").at("components").contains("contrast"));
  EXPECT_EQ(peer->last(topic("hall/volume")), "5");
  EXPECT_EQ(outcome("hall/contrast/set", "5"), "unknown_setting");
  expect_den_undisturbed();
}

TEST_F(Reload, LetsTwoDisplaysTradePortsAndEndsTheirCommands) {
  Simulator third("p5524q", {"--fault", "unanswered=volume"});
  third.tell("set contrast 3");
  begin(display("a", "p5524q", second.port()) + display("b", "p5524q", third.port(), "timeout: 60"));
  ASSERT_TRUE(bridge->says("b: online"));
  peer->publish({topic("b/volume/set"), "1"});
  ASSERT_EQ(outcome("a/contrast/set", "2"), "ok");
  reload(display("a", "p5524q", third.port()) + display("b", "p5524q", second.port()));
  EXPECT_THAT(peer->await(topic("b/result"), 0).payload, HasSubstr("its configuration has changed"));
  EXPECT_TRUE(peer->sees(topic("a/contrast"), "3"));
  EXPECT_TRUE(peer->sees(topic("b/contrast"), "2"));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("busy")));
}

TEST_F(Reload, LogsAFaultWithItsLineAndRunsOn) {
  begin(hall);
  reload("  hall: {model: p5542q, port: a}\n");
  EXPECT_THAT(bridge->err(),
              HasSubstr("error: not reloaded, so all runs on as it was: " + file + ":5: unknown model"));
  EXPECT_EQ(outcome("hall/volume/set", "5"), "ok");
  expect_den_undisturbed();
}

TEST_F(Reload, SaysWhatNeedsARestartAndTakesTheRest) {
  begin("");
  reload(hall, "bridge_id: other\nlog_level: trace");
  EXPECT_TRUE(bridge->says("a change of bridge_id"));
  EXPECT_TRUE(peer->sees(topic("hall/availability"), "online"));
  EXPECT_TRUE(bridge->says("hall: > 37 51"));
  expect_den_undisturbed();
}

TEST_F(Reload, CatchesUpWithABrokerThatWasAway) {
  Simulator third("p4317q");
  begin(hall);
  ASSERT_TRUE(bridge->says("hall: online"));
  const auto kept = retained(broker.port(), topic("hall/#"));
  peer.reset();
  broker.kill();
  ASSERT_TRUE(bridge->says("warning: broker"));
  reload(display("desk", "p4317q", third.port()));
  restart_broker(kept);
  await_online("desk");
  EXPECT_TRUE(peer->sees(topic("hall/connection"), "no longer in the configuration"));
}

TEST_F(Reload, ChangesAllowSourcesAndTimesInPlace) {
  begin(display("hall", "p5524q", second.port(), "allow: factory_reset"));
  ASSERT_TRUE(bridge->says("hall: online"));
  ASSERT_EQ(outcome("hall/source/set", "DP"), "ok");
  reload(display(
      "hall", "p5524q", second.port(),
      "sources: {DP: Laptop}, timeout: 2, gap: 0.01, poll: {slow: 0.5}, serial_number: SIMULATED0001"));
  EXPECT_TRUE(peer->sees(topic("hall/source"), "Laptop"));
  EXPECT_THAT(discovery("hall").dump(), HasSubstr("Laptop"));
  EXPECT_TRUE(eventually([&] { return !discovery("hall").at("components").contains("factory_reset"); }));
  EXPECT_THAT(peer->payloads("homeassistant/device/dell2mqtt_hall/config"),
              testing::Contains(HasSubstr(R"("factory_reset":{"platform":"button"})")));
  EXPECT_EQ(outcome("hall/factory_reset/set", "PRESS"), "forbidden");
  EXPECT_EQ(count_of("hall: online", bridge->err()), 1U);
  EXPECT_THAT(peer->payloads(topic("hall/availability")), testing::Each("online"));
}

TEST_F(Reload, NeitherShowsOffNorSendsPowerOnAgainInASilentWarmUp) {
  Simulator quiet("1609wx",
                  {"--standby", "--warm-up", "600", "--fault=silent_standby", "--fault=silent_warm_up"});
  const auto entry = [&](const char* id, const char* model, const std::string& more) {
    return display(id, model, quiet.port(), "silent_standby: true, timeout: 0.1, " + more);
  };
  folder.write("models/mine.yaml", "extends: 1609wx");
  begin(entry("hall", "1609wx", ""), "models_dir: models");
  peer->publish({topic("hall/power/set"), "ON"});
  ASSERT_TRUE(peer->sees(topic("hall/status"), "warming_up"));
  peer->forget();

  const auto asked = [&] { return quiet.count_requests(" FF"); };
  for (const auto& changed :
       {entry("hall", "1609wx", "allow: raw"), entry("hall", "mine", ""), entry("loft", "mine", "")}) {
    reload(changed, "models_dir: models");
    const auto before = asked();
    ASSERT_TRUE(eventually([&] { return asked() > before + 7; }));
  }
  peer->publish({topic("loft/power/set"), "ON"});
  const auto before = asked();
  ASSERT_TRUE(eventually([&] { return asked() > before + 7; }));
  quiet.tell("set status on");
  EXPECT_EQ(Json::parse(peer->await(topic("loft/result"), 0).payload).at("status"), "ok");
  for (const auto* name : {"hall/power", "loft/power"})
    EXPECT_THAT(peer->payloads(topic(name)), testing::Each("ON"));
  EXPECT_EQ(quiet.count_requests(" 00 01"), 1U);
  EXPECT_EQ(quiet.tell("breaches"), "0");
}

TEST_F(Reload, PrefersWhatItKnowsToWhatTheBrokerKept) {
  folder.write("models/mine.yaml", "extends: p5524q");
  const auto head = web + "\nmodels_dir: models";
  begin(hall, head);
  ASSERT_TRUE(bridge->says("hall: online"));
  ASSERT_EQ(outcome("hall/brightness/set", "41"), "ok");
  const auto kept = retained(broker.port(), topic("hall/#"));
  peer.reset();
  broker.kill();
  ASSERT_EQ(http("displays/hall/set", R"({"brightness": 60, "power": "OFF"})").at("status"), "ok");
  reload(display("hall", "p5524q", second.port(), "allow: raw"), head);
  reload(display("hall", "mine", second.port()), head);
  restart_broker(kept);
  await_online();
  EXPECT_THAT(peer->payloads(topic("hall/brightness")), testing::ElementsAre("41", "60"));
}

/// Its cable goes to another machine, where it has another name.
class Move : public Reload {
 protected:
  void move_to_second_bridge() {
    begin(hall);
    ASSERT_TRUE(bridge->says("hall: online"));
    second.tell("unplug");
    ASSERT_TRUE(peer->sees(topic("hall/availability"), "offline"));
    other.emplace(
        program({"run", "--server", server, "--id", "hall", "--model", "p5524q", "--port", moved.port()}));
    await_online("hall", "hall");
    peer->forget();
  }

  Simulator moved{"p5524q"};
  std::optional<Process> other;
};

TEST_F(Move, AReloadOfTheFirstBridgeLeavesItsTopicsAlone) {
  move_to_second_bridge();
  reload("");
  EXPECT_TRUE(bridge->says(R"(hall: the bridge "hall" has it now)"));
  EXPECT_EQ(outcome("hall/volume/set", "5"), "ok");
  EXPECT_THAT(peer->payloads(topic("hall/availability")), Not(testing::Contains("offline")));
}

TEST_F(Move, TheSecondBridgePutsRightWhatTheFirstSaysAsItStops) {
  move_to_second_bridge();
  ASSERT_EQ(bridge->stop(), 0);
  EXPECT_EQ(peer->await(topic("hall/availability"), 0).payload, "offline");
  EXPECT_EQ(peer->await(topic("hall/availability"), 1).payload, "online");
  EXPECT_EQ(peer->last(topic("hall/connection")), "online");
}

TEST_F(Reload, WaitsForVerifyToPutADisplayBack) {
  start_verify();
  reload("", web);
  EXPECT_EQ(second.value("volume"), "30");
  EXPECT_THAT(bridge->err(), AllOf(HasSubstr("hall: waiting for verify"), Not(HasSubstr("couldn't put"))));
}

TEST_F(Reload, SoDoesAStop) {
  start_verify();
  EXPECT_EQ(bridge->stop(), 0);
  EXPECT_EQ(second.value("volume"), "30");
}

TEST_F(Reload, InPlaceLetsVerifyGoOnAndACommandWaitsForItsUndo) {
  start_verify();
  reload(display("hall", "p5524q", second.port(), "allow: raw"), web);
  EXPECT_EQ(http("displays/hall/verify").at("state"), "running");
  EXPECT_EQ(http("displays/hall/set", R"({"volume": "up"})").at("data").at("volume"), 31);
  EXPECT_THAT(http("displays/hall/verify").value("problem", ""), HasSubstr("someone else"));
}

TEST_F(Reload, MayRemoveADisplayThatTheConsoleTracesAndVerifies) {
  second.tell("fault stale");
  second.tell("fault stale_for=60");
  begin(display("hall", "p5524q", second.port(), "groups: all, timeout: 0.3"), web);
  ASSERT_TRUE(bridge->says("hall: online"));
  EXPECT_EQ(http("groups/all/set", R"({"tint": 7})"),
            Json::parse(R"({"den": {"status": "ok", "data": {"tint": 7}}})"));
  EXPECT_TRUE(eventually([&] { return !http("displays/hall/frames").at("frames").empty(); }));
  EXPECT_EQ(http("displays/hall/verify", R"({"write": true})").at("state"), "running");
  ASSERT_TRUE(second.process().says("changed volume 29"));
  second.tell("fault silent");

  // The reload then waits as long as verify does for the display's return.
  ASSERT_TRUE(peer->sees(topic("hall/availability"), "offline"));
  reload("", web);
  EXPECT_THAT(bridge->err(), HasSubstr("hall: verify couldn't put volume back to 30"));
  EXPECT_EQ(http("displays/hall").at("code"), "not_found");
  EXPECT_EQ(http("displays").size(), 1U);
  expect_den_undisturbed();
}

}  // namespace
}  // namespace dell2mqtt::test
