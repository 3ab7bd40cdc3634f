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
  server = "127.0.0.1:1";
  reload(hall, "bridge_id: other\nlog_level: trace");
  EXPECT_TRUE(bridge->says("a change of mqtt.server, bridge_id"));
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

  // As a broker that keeps its messages over a restart.
  kill(bridge->id(), SIGSTOP);
  broker.start();
  peer.emplace(broker.port());
  for (const auto& [name, payload] : kept) peer->publish({name, payload, true});
  peer->sync();
  kill(bridge->id(), SIGCONT);
  await_online("desk");
  EXPECT_TRUE(peer->sees(topic("hall/connection"), "no longer in the configuration"));
}

TEST_F(Reload, MayRemoveADisplayThatTheConsoleTracesAndVerifies) {
  const auto listen = fmt::format("127.0.0.1:{}", free_port());
  const auto head = "web: {listen: '" + listen + "'}";
  const auto http = [&](const std::string& path, const std::string& body = "") {
    Words command{"curl", "--silent", "--noproxy", "*", "http://" + listen + "/api/" + path};
    if (!body.empty()) command.insert(command.end(), {"--data", body});
    return Json::parse(run(command).out);
  };
  second.tell("fault stale");
  second.tell("fault stale_for=60");
  begin(hall, head);
  ASSERT_TRUE(bridge->says("hall: online"));
  EXPECT_EQ(http("groups/all/set", R"({"tint": 7})"),
            Json::parse(R"({"den": {"status": "ok", "data": {"tint": 7}}})"));
  EXPECT_TRUE(eventually([&] { return !http("displays/hall/frames").at("frames").empty(); }));
  EXPECT_EQ(http("displays/hall/verify", R"({"write": true})").at("state"), "running");
  ASSERT_TRUE(second.process().says("changed volume 29"));
  second.tell("fault silent");

  reload("", head);
  EXPECT_THAT(bridge->err(), HasSubstr("hall: verify couldn't put volume back to 30"));
  EXPECT_EQ(http("displays/hall").at("code"), "not_found");
  EXPECT_EQ(http("displays").size(), 1U);
  expect_den_undisturbed();
}

}  // namespace
}  // namespace dell2mqtt::test
