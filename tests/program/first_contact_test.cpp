#include "program/site.hpp"
#include "support/ser2net.hpp"

namespace dell2mqtt::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::Not;

/// A display that strays from its document, of each family and on each kind of link.
class QuirkyDisplay : public Site, public testing::WithParamInterface<std::tuple<std::string, std::string>> {
 protected:
  static const std::string& model() { return std::get<0>(GetParam()); }
  static bool is_projector() { return model() == "7700fullhd"; }

  void launch_with(const Words& simulator_options, const std::string& more = "") {
    const auto& link = std::get<1>(GetParam());
    auto port = simulator.emplace(model(), simulator_options).port();
    if (link != "serial") {
      const Ser2net::Setup setup{link == "tcp" ? "" : "telnet(rfc2217),", is_projector() ? 19200U : 9600U};
      port = ser2net_.emplace(port, setup).url(link);
    }
    configure(display("den", model(), port, "timeout: 0.5, poll: {fast: 0.3, slow: 5}, " + more));
    launch();
  }

 private:
  std::optional<Ser2net> ser2net_;
};

TEST_P(QuirkyDisplay, SilentInStandbyIsSwitchedOnThoughItIsOffline) {
  launch_with({"--standby", "--fault", "silent_standby", "--fault", "no_acks"});
  ASSERT_TRUE(bridge->says("den: offline"));
  ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));
  EXPECT_EQ(outcome("den/set", R"({"power": "ON", "brightness": 7})"), "ok");
  EXPECT_EQ(simulator->value("brightness"), "7");
  EXPECT_EQ(peer->last(topic("den/availability")), "online");
  EXPECT_THAT(bridge->err(), HasSubstr("set silent_standby: true"));
}

TEST_P(QuirkyDisplay, WithSilentStandbySetItIsOnlineAndHeldCommandsRunAsAScene) {
  launch_with(
      {"--standby", "--fault", "silent_standby", "--fault", "presets_reset", "--fault", "second_power_off"},
      "silent_standby: true");
  await_online();
  ASSERT_TRUE(peer->sees(topic("den/power"), "OFF"));
  peer->publish({topic("den/brightness/set"), "60"});
  peer->publish({topic(is_projector() ? "den/video_mode/set" : "den/color_preset/set"), "Custom"});
  peer->publish({topic("den/power/set"), "ON"});
  peer->await(topic("den/result"), 2);
  EXPECT_THAT(peer->payloads(topic("den/result")), testing::Each(HasSubstr("\"ok\"")));
  EXPECT_EQ(simulator->value("brightness"), "60");

  EXPECT_EQ(outcome("den/power/set", "OFF"), "ok");
  EXPECT_EQ(simulator->value("power"), "OFF");
  EXPECT_EQ(peer->last(topic("den/status")), "standby");
  EXPECT_THAT(bridge->err(), Not(HasSubstr("warning")));
}

TEST_P(QuirkyDisplay, AnEchoIsLookedPastAndASettingWithNoReadIsSet) {
  launch_with({"--fault", "echo", "--fault", "split=0.3", "--fault", "unreadable=source"});
  await_online();
  EXPECT_TRUE(peer->sees(topic("den/brightness"), "50"));
  const std::string source = is_projector() ? "HDMI-B" : "DP";
  EXPECT_EQ(ask("den/source/set", source), Json({{"status", "ok"}, {"data", {{"source", source}}}}));
  EXPECT_EQ(simulator->value("source"), source);
  EXPECT_TRUE(eventually(
      [&] { return Json::parse(peer->last(topic("den/info")))["settings"]["source"]["readable"] == false; }));
  EXPECT_EQ(peer->last(topic("den/source")), source);

  simulator->tell("fault silent");
  EXPECT_TRUE(bridge->says("only the echo of each request"));
}

INSTANTIATE_TEST_SUITE_P(FirstContact, QuirkyDisplay,
                         testing::Combine(testing::Values("7700fullhd", "p5524q"),
                                          testing::Values("serial", "tcp", "rfc2217")),
                         [](const auto& info) {
                           return std::get<0>(info.param) + '_' + std::get<1>(info.param);
                         });

using FirstContact = Site;

TEST_F(FirstContact, PowerOnToADeadLineIsSentOnceAndIsOffline) {
  simulator.emplace("p5524q", Words{"--fault", "silent"});
  configure(display("den", "p5524q", simulator->port(), "timeout: 0.2"));
  launch();
  ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));
  EXPECT_EQ(outcome("den/power/set", "ON"), "offline");
  EXPECT_EQ(simulator->count_requests("EA 20 01 AE"), 1U);
  EXPECT_THAT(peer->payloads(topic("den/power")), Not(Contains("ON")));
}

TEST_F(FirstContact, TheCommandLineWakesASilentDisplayAndAModelFileMaySayThatItIsOne) {
  folder.write("models/quiet.yaml", "extends: p5524q\nsilent_standby: true\n");
  simulator.emplace("quiet", Words{"--standby", "--models-dir", folder / "models"});
  const auto direct = [&](const std::string& model, Words arguments) {
    arguments.insert(arguments.end(),
                     {"--port", simulator->port(), "--model", model, "--models-dir", folder / "models"});
    return run(program(arguments));
  };
  EXPECT_EQ(direct("p5524q", {"get", "power"}).status, 1);
  EXPECT_EQ(direct("p5524q", {"get", "power", "--silent-standby"}).out, "power: OFF\n");
  EXPECT_EQ(direct("p5524q", {"set", "power=ON"}).status, 0);
  EXPECT_THAT(direct("quiet", {"get"}).err, Not(HasSubstr("should be")));
  EXPECT_EQ(direct("quiet", {"set", "power=OFF"}).status, 0);
  EXPECT_EQ(simulator->value("power"), "OFF");
}

/// Two monitors behind two names, which trade places.
class Adapters : public Site {
 protected:
  Adapters() {
    simulator.emplace("p4317q", Words{"--count", "2"});
    simulator->tell("@1 set serial_number LEFT1");
    simulator->tell("@2 set serial_number RIGHT2");
    simulator->tell("@2 set contrast 22");
  }

  void name(std::size_t monitor) {
    std::filesystem::remove(port);
    std::filesystem::create_symlink(simulator->ports().at(monitor), port);
  }

  void reboot_with(std::size_t monitor) {
    ASSERT_EQ(bridge->stop(), 0);
    ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
    name(monitor);
    launch();
    ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));
  }

  std::string port = folder / "ttyUSB0";
};

TEST_F(Adapters, ThePinThatProbePrintsKeepsTheBridgeOffTheOtherMonitor) {
  name(0);
  auto probed = run(program({"probe", port})).out;
  ASSERT_THAT(probed, HasSubstr("    serial_number: \"LEFT1\"\n"));
  configure(probed.substr(probed.find("    model:")).insert(0, "  den:\n"));
  launch();
  ASSERT_TRUE(peer->sees(topic("den/contrast"), "50"));

  reboot_with(1);
  EXPECT_TRUE(bridge->says("its serial number is RIGHT2, and serial_number is LEFT1"));
  EXPECT_EQ(outcome("den/brightness/set", "1"), "offline");
  EXPECT_EQ(outcome("den/power/set", "ON"), "offline");
  name(0);
  await_online();
  EXPECT_EQ(outcome("den/brightness/set", "2"), "ok");
  EXPECT_EQ(simulator->tell("get brightness"), "2 50");
  EXPECT_THAT(simulator->process().out(), Not(testing::ContainsRegex("@2 received 37 51 .. EA")));
  EXPECT_THAT(peer->payloads(topic("den/contrast")), Not(Contains("22")));
}

TEST_F(Adapters, WithNoPinTheRetainedNumberGivesAWarning) {
  name(0);
  configure(display("den", "p4317q", port));
  launch();
  ASSERT_TRUE(eventually([&] { return count_of("LEFT1", peer->last(topic("den/state"))) > 0; }));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("warning")));
  reboot_with(1);
  EXPECT_TRUE(bridge->says("its serial number is RIGHT2, and was LEFT1"));
}

TEST_F(FirstContact, TheWrongModelIsOneWarningOnceTheMonitorIsOnAndHasItsOwnName) {
  simulator.emplace("p4317q", Words{"--standby", "--fault", "standby_name=Asleep"});
  configure(display("den", "p5524q", simulator->port()));
  launch();
  await_online();
  ASSERT_TRUE(peer->sees(topic("den/model_name"), "Asleep"));
  EXPECT_EQ(outcome("den/power/set", "ON"), "ok");
  EXPECT_TRUE(peer->sees(topic("den/model_name"), "Dell P4317Q"));
  EXPECT_TRUE(peer->sees(topic("den/backlight_hours"), "1234"));
  EXPECT_THAT(bridge->err(), HasSubstr("its model should be p4317q"));
  EXPECT_EQ(count_of("warning", bridge->err()), 1U);
}

TEST_F(FirstContact, APasswordWithCapitalsIsSentAndItsEchoIsNotTraced) {
  simulator.emplace("1609wx", Words{"--fault", "echo", "--fault", "split"});
  for (int time = 0; time < 10; ++time) {
    const auto set =
        run(program({"set", "--port", simulator->port(), "--model", "1609wx", "--trace", "password=AB12"}));
    EXPECT_EQ(set.status, 0);
    EXPECT_THAT(set.err, Not(testing::ContainsRegex("AB12|[<>].* (41|42|31|32)")));
  }
  EXPECT_EQ(count_of("pressed password", simulator->process().out()), 10U);
}

TEST_F(FirstContact, ProbeSaysWhenThereIsOnlyAnEcho) {
  simulator.emplace("1609wx", Words{"--fault", "echo", "--fault", "silent"});
  const auto probe = run(program({"probe", simulator->port()}));
  EXPECT_EQ(probe.status, 1);
  EXPECT_THAT(probe.err, HasSubstr("only the echo"));
}

TEST_F(FirstContact, ProbeGivesTheModelAndTheGapOfAMonitorThatNeedsOne) {
  simulator.emplace("p4317q", Words{"--fault=deaf_for=250ms"});
  EXPECT_THAT(run(program({"probe", simulator->port()})).out,
              AllOf(HasSubstr("model: p4317q"), HasSubstr("    gap: 0.")));
}

TEST_F(FirstContact, AMonitorThatNeedsAGapGetsItOverARealPort) {
  auto& monitor = start("p4317q", {"--fault=deaf_for=100ms"}, "timeout: 0.4");
  ASSERT_TRUE(bridge->says("set gap: 0."));
  EXPECT_EQ(outcome("den/brightness/set", "7"), "ok");
  EXPECT_TRUE(peer->sees(topic("den/firmware"), monitor.value("firmware")));
}

}  // namespace
}  // namespace dell2mqtt::test
