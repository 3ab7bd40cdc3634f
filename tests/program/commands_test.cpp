#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "program/site.hpp"
#include "support/paths.hpp"

namespace dell2mqtt::test {
namespace {

using testing::Each;
using testing::HasSubstr;
using Commands = Site;

/// Root opens anything, unless it gives that up.
Words unprivileged(Words command) {
  if (geteuid() == 0) {
    command.insert(command.begin(), {"setpriv", "--bounding-set=-dac_override,-dac_read_search"});
  }
  return command;
}

TEST(Usage, HelpAndVersionSucceed) {
  const auto help = run(program({"--help"}));
  EXPECT_EQ(help.status, 0);
  for (const std::string name : {"run", "demo", "simulate", "check", "models", "probe", "get", "set",
                                 "verify", "homeassistant", "forget", "health"}) {
    EXPECT_THAT(help.out, HasSubstr("  " + name + ' '));
    EXPECT_EQ(run(program({name, "--help"})).status, 0);
  }
  EXPECT_THAT(run(program({"--version"})).out, testing::MatchesRegex("dell2mqtt [0-9.]+\n"));
}

TEST(Usage, MistakesExitWithTwoAndSayWhy) {
  const std::vector<std::pair<Words, std::string>> cases{
      {{}, "Usage"},
      {{"walk"}, "walk"},
      {{"check", "--config", "nonesuch.yaml"}, "nonesuch.yaml: No such file"},
      {{"check", "--port", "nothing", "--model", "p4317q", "--log-level", "loud"}, "--log-level: "},
      {{"models", "p4317"}, "did you mean \"p4317q\""},
      {{"simulate", "p4317q", "--fault", "lots"}, "did you mean \"lost\""},
      {{"get", "--port", "nothing", "--model", "p4317q", "volume"}, "no setting \"volume\""},
      {{"set", "--port", "nothing", "--model", "p4317q", "brightness=140"}, "takes 0 to 100"},
      {{"set", "--port", "nothing", "--model", "p4317q", "firmware=1"}, "can only be read"},
      {{"set", "--port", "nothing", "--model", "p4317q", "factory_reset=PRESS"}, "guarded"},
      {{"set", "--port", "nothing", "--model", "p4317q", "brightness"}, "KEY=VALUE"},
      {{"set", "--port", "nothing", "--model", "1200mp", "mute=OFF"}, "takes PRESS or toggle"},
      {{"simulate"}, "needs a MODEL"},
      {{"verify", "--port", "nothing", "--model", "p4317q", "--out", "/nonesuch/r.json"},
       "can't write /nonesuch/r.json"},
      {{"verify", "--port", "nothing", "--model", "p4317q", "--out", "/dev/zero"}, "is a device"},
      {{"forget", "#"}, "isn't a display's id"},
  };
  for (const auto& [arguments, cause] : cases) {
    const auto result = run(program(arguments));
    EXPECT_EQ(result.status, 2) << join(arguments, " ");
    EXPECT_THAT(result.err, HasSubstr(cause));
    EXPECT_EQ(result.out, "");
  }
}

TEST(Usage, CheckFindsTheFileInTheFolderAndMasksSecrets) {
  const TempDir folder;
  folder.write(
      "dell2mqtt.yaml",
      "mqtt: {username: u, password: hunter2}\ndisplays: {den: {model: Dell 1609WX, port: nothing}}");
  Process check(program({"check"}), {}, folder / "");
  ASSERT_EQ(check.wait(), 0);
  EXPECT_EQ(Json::parse(check.out()).at("displays").at("den").at("baud"), 19200);
  EXPECT_THAT(check.out(), Not(HasSubstr("hunter2")));
}

TEST(Usage, ModelsListsAsTextAndJson) {
  EXPECT_EQ(Json::parse(run(program({"models", "--json"})).out).size(), 37U);
  EXPECT_EQ(Json::parse(run(program({"models", "p5524q", "--json"})).out).at("settings").size(), 35U);
  EXPECT_THAT(run(program({"models", "Dell P5524Q"})).out,
              testing::ContainsRegex("sharpness +number +sibling +0 to 100 in steps of 10"));
}

TEST(Direct, GetsAndSetsWithNoBroker) {
  Simulator projector("7700fullhd", {"--standby"});
  const auto ask = [&](Words arguments) {
    arguments.insert(arguments.begin() + 1, {"--port", projector.port(), "--model", "7700fullhd"});
    return run(program(arguments));
  };
  EXPECT_EQ(ask({"get", "power", "volume"}).out, "power: OFF\nvolume: None\n");
  const auto refused = ask({"set", "volume=3"});
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("needs the display on"));
  EXPECT_EQ(ask({"set", "volume=3", "power=on"}).out,
            "{\"status\":\"ok\",\"data\":{\"power\":\"ON\",\"volume\":3}}\n");
  EXPECT_EQ(ask({"get", "volume", "--json"}).out, "{\"volume\":3}\n");

  const auto report = ask({"get", "--json", "--trace"});
  EXPECT_EQ(Json::parse(report.out).at("lamp_hours"), 800);
  EXPECT_THAT(report.err,
              AllOf(HasSubstr("> BE EF 10 05 00 DA 7F 11 11 01 00 2F"), HasSubstr("< 00 2F 20 03")));
  EXPECT_THAT(ask({"set", "--allow", "raw", "raw=BE EF 10 05 00 46 7E 11 11 01 00 FF"}).out,
              HasSubstr("00 FF 03"));
}

TEST(Probe, OnlyReadsAndPrintsAConfigurationThatWorks) {
  const TempDir folder;
  for (const auto& [model, found] : {std::pair{"p4317q", "p4317q"},
                                     {"p5524q", "p5524q"},
                                     {"1609wx", "generic-projector"},
                                     {"4100mp", "generic-mp"},
                                     {"c7017t", "c7017t"}}) {
    Simulator display(model);
    if (model == std::string("p5524q")) display.tell("set model_name Dell C5519Q");
    const auto probe = run(program({"probe", display.port()}));
    ASSERT_EQ(probe.status, 0) << probe.err;
    const auto checked =
        Json::parse(run(program({"check", "--config", folder.write("c.yaml", probe.out)})).out);
    EXPECT_EQ(checked.at("displays").front().at("model"), found);
    EXPECT_EQ(checked.at("displays").front().at("port"), display.port());
    EXPECT_THAT(display.requests(),
                Each(testing::MatchesRegex("37 51 02 EB .*|6E 51 82 EB .*|BE EF .* (FF|30)")));
  }
}

TEST(Probe, SaysWhatToTry) {
  Simulator silent("p4317q", {"--fault", "silent"});
  const auto probe = run(program({"probe", silent.port()}));
  EXPECT_EQ(probe.status, 1);
  EXPECT_THAT(probe.err, AllOf(HasSubstr("Try the other cable"), HasSubstr("An older projector must be on")));

  std::filesystem::permissions(silent.port(), std::filesystem::perms::none);
  EXPECT_THAT(run(unprivileged(program({"probe", silent.port()}))).err,
              HasSubstr("mode 000), as under a login console"));
  for (const auto* port : {"tcp:127.0.0.1:4001", "tcp,127.0.0.1,4001", "127.0.0.1", "dev/ttyUSB9"})
    EXPECT_THAT(run(program({"probe", port})).err, HasSubstr("or tcp://host:port")) << port;
  EXPECT_EQ(run(program({"probe"})).status, 0);
}

TEST(Usage, AFileThatMayNotBeReadComesWithItsOwnerAndMode) {
  const TempDir folder;
  const auto closed = folder.write("closed", "x");
  std::filesystem::permissions(closed, std::filesystem::perms::owner_write);
  const auto check = [&](const std::string& file) {
    return run(unprivileged(program({"check", "--config", file}))).err;
  };
  const auto cause = fmt::format(
      " belongs to user {0} and group {1}, with mode 200, and dell2mqtt runs as user {0}; let that user read "
      "it",
      geteuid(), getegid());
  EXPECT_THAT(check(closed), HasSubstr(closed + ": Permission denied; it" + cause));
  for (const auto* key : {"password_file", "ca_file"}) {
    EXPECT_THAT(check(folder.write("c.yaml", fmt::format("mqtt: {{{}: closed}}", key))), HasSubstr(cause));
  }

  std::filesystem::create_directory(folder / "models");
  std::filesystem::permissions(folder / "models", std::filesystem::perms::owner_write);
  EXPECT_THAT(check(folder.write("c.yaml", "models_dir: models")), HasSubstr("; it" + cause));
  EXPECT_THAT(check(folder / "models/c.yaml"), HasSubstr("; " + folder / "models" + cause));
}

TEST_F(Commands, RunTakesOneDisplayFromFlags) {
  simulator.emplace("p4317q");
  bridge.emplace(program({"run", "--port", simulator->port(), "--model", "P4317Q", "--server", server}));
  await_online("p4317q", "p4317q");
  EXPECT_EQ(outcome("p4317q/brightness/set", "60"), "ok");
  EXPECT_EQ(bridge->out(), "");
}

TEST_F(Commands, HealthFollowsTheBridgeAndNeverKnocksItOff) {
  start("p5524q");
  const auto health = program({"health", "--config", file});
  EXPECT_EQ(run(health).status, 0);
  EXPECT_THAT(peer->payloads(topic("bridge/den/availability")), Each("online"));
  ASSERT_EQ(bridge->stop(), 0);
  EXPECT_EQ(run(health).status, 1);
  // As a broker has it that went down with the bridge.
  peer->publish({topic("bridge/den/availability"), "online", true}, 1);
  peer->sync();
  EXPECT_THAT(run(health).err, HasSubstr("is offline"));
  peer.reset();
  broker.kill();
  EXPECT_THAT(run(health).err, HasSubstr("is the broker running"));
}

TEST_F(Commands, HealthAsksTheBridgeItselfWhereItHasASocketAndSoNeedsNoFlagsAndNoLogin) {
  const Words named{"DELL2MQTT_HEALTH_SOCKET=" + std::to_string(broker.port())};
  const auto health = [&] { return run(program({"health"}), named); };
  EXPECT_EQ(health().err, "dell2mqtt: no bridge is running here\n");

  const auto command = program({"run", "--port", folder / "none", "--model", "p4317q", "--server", server});
  bridge.emplace(command, named);
  ASSERT_TRUE(peer->sees(topic("bridge/p4317q/availability"), "online"));
  const auto well = health();
  EXPECT_EQ(std::pair(well.status, well.out), std::pair(0, std::string("online\n")));
  EXPECT_THAT(run(command, named).err, HasSubstr("give each bridge a short name of its own"));

  peer.reset();
  broker.kill();
  EXPECT_TRUE(eventually([&] { return count_of("broker: can't connect", health().err) == 1; }));
  EXPECT_EQ(health().status, 1);
}

TEST_F(Commands, HealthKnowsOfALostBrokerBeforeTheCauseIsFound) {
  // The look-up of the broker's name hangs once this file has become a pipe that nobody writes to.
  const auto hosts = folder.write("hosts", "127.0.0.1 broker\n");
  const Words named{"DELL2MQTT_HEALTH_SOCKET=" + std::to_string(broker.port())};
  server = "broker:" + std::to_string(broker.port());
  configure(display("den", "1609wx", folder / "nothing"));
  launch({named[0], "LD_PRELOAD=libnss_wrapper.so", "NSS_WRAPPER_DISABLE_DEEPBIND=1",
          "ASAN_OPTIONS=verify_asan_link_order=0:detect_leaks=0", "NSS_WRAPPER_HOSTS=" + hosts});
  ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));

  ASSERT_EQ(unlink(hosts.c_str()) + mkfifo(hosts.c_str(), 0600), 0);
  peer.reset();
  broker.kill();
  EXPECT_TRUE(eventually(
      [&] { return run(program({"health"}), named).err == "dell2mqtt: broker: the connection was lost\n"; }));
  EXPECT_THAT(bridge->err(), testing::Not(HasSubstr("the connection was lost")))
      << "the cause is still sought";
  bridge->stop(SIGKILL);
  bridge.reset();
}

TEST_F(Commands, TheHealthSocketAnswersAgainAfterItHadNoDescriptor) {
  const Words named{"DELL2MQTT_HEALTH_SOCKET=" + std::to_string(broker.port())};
  configure(display("den", "1609wx", folder / "nothing"));
  launch(named);
  ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));

  rlimit usual{};
  ASSERT_EQ(prlimit(bridge->id(), RLIMIT_NOFILE, nullptr, &usual), 0);
  // Enough for Paho's poll, and all in use.
  const rlimit few{3, usual.rlim_max};
  ASSERT_EQ(prlimit(bridge->id(), RLIMIT_NOFILE, &few, nullptr), 0);
  EXPECT_EQ(run(program({"health"}), named).err, "dell2mqtt: the bridge doesn't answer\n");
  ASSERT_EQ(prlimit(bridge->id(), RLIMIT_NOFILE, &usual, nullptr), 0);
  EXPECT_EQ(run(program({"health"}), named).out, "online\n");
}

TEST_F(Commands, ForgetRemovesOneDisplaysTopicsAndNoOthers) {
  configure(display("old", "1609wx", folder / "a") + display("older", "1609wx", folder / "b"));
  launch();
  ASSERT_TRUE(peer->sees(topic("bridge/old/availability"), "online"));
  ASSERT_EQ(bridge->stop(), 0);
  ASSERT_TRUE(peer->sees(topic("older/availability"), "offline"));
  auto expected = retained(broker.port());
  std::erase_if(expected, [](const auto& entry) { return count_of("older", entry.first) == 0; });

  configure(display("older", "1609wx", folder / "b"));
  const auto forget = run(program({"forget", "--config", file, "old"}));
  EXPECT_EQ(forget.status, 0) << forget.err;
  EXPECT_EQ(retained(broker.port()), expected);
}

TEST_F(Commands, RunTellsSystemdThatItIsReadyAndAlive) {
  const int listener = socket(AF_UNIX, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  sockaddr_un address{.sun_family = AF_UNIX};
  (folder / "notify").copy(address.sun_path, sizeof address.sun_path - 1);
  ASSERT_EQ(bind(listener, reinterpret_cast<const sockaddr*>(&address), sizeof address), 0);
  configure(display("den", "1609wx", folder / "nothing"));
  launch({"NOTIFY_SOCKET=" + folder / "notify", "WATCHDOG_USEC=300000"});
  std::string heard;
  EXPECT_TRUE(eventually([&] {
    std::array<char, 64> message{};
    if (recv(listener, message.data(), message.size() - 1, 0) > 0) heard += message.data();
    return heard == "READY=1WATCHDOG=1WATCHDOG=1WATCHDOG=1";
  }));
  close(listener);
}

TEST(Journal, GetsPrioritiesOnlyIfItReallyIsStandardError) {
  const auto log_of = [](const std::string& stream) {
    // A pipe stands in for the journal's socket.
    const auto script = "{ JOURNAL_STREAM=" + stream +
                        R"( "$0" get --port /nonesuch --model 1609wx; printf 'a: \xFC' >"$1";
      JOURNAL_STREAM=)" +
                        stream + R"( "$0" check --config "$1"; } 2>&1 | cat)";
    const TempDir folder;
    return run({"bash", "-c", script, program({}).front(), folder / "c.yaml"}).out;
  };
  EXPECT_THAT(log_of("$(stat -L -c %d:%i /dev/stderr)"),
              testing::MatchesRegex("<3>dell2mqtt: [^\n]*\n<4>warning: [^\n]*UTF-8\n<3>dell2mqtt: [^\n]*\n"));
  EXPECT_THAT(log_of("1:1"), testing::MatchesRegex("dell2mqtt: [^\n]*\n20[^<]* warning: [^<]*"));
}

TEST(Demo, RunsItsOwnBrokerTakesTheCommandsThatItPrintsAndCleansUp) {
  const auto port = free_port();
  Process demo(program({"demo", "--broker-port", std::to_string(port), "--web-port", "0"}));
  ASSERT_TRUE(demo.says("Ctrl-C ends the demo")) << demo.err();
  EXPECT_THAT(demo.out(), testing::StartsWith("The console is on http://127.0.0.1:"));
  const auto paste_first_two = [&](const std::string& text, const std::string& options) {
    auto lines = split(text, '\n');
    std::erase_if(lines, [](const std::string& line) { return !trim(line).starts_with("mosquitto_"); });
    std::string script;
    for (const auto& line : {lines.at(0), lines.at(1)})
      script += line.substr(0, line.find('#')) + options + '\n';
    return run({"sh", "-c", script}).out;
  };
  const std::string expected = R"({"status":"ok","data":{"brightness":60},"display":"demo_cinema"})"
                               "\n60\n";
  EXPECT_EQ(paste_first_two(read_file(source_dir() / "README.md"), fmt::format(" -p {}", port)), expected);
  EXPECT_EQ(paste_first_two(demo.out(), ""), expected);
  EXPECT_TRUE(demo.says("dell2mqtt/demo_cinema/brightness 60"));
  EXPECT_EQ(retained(port, "homeassistant/#").size(), 4U);
  EXPECT_EQ(demo.stop(SIGINT), 0);
  EXPECT_FALSE(is_listening(port));
}

}  // namespace
}  // namespace dell2mqtt::test
