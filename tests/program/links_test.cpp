#include <fmt/core.h>

#include "program/site.hpp"
#include "support/proxy.hpp"
#include "support/ser2net.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr auto kRfc2217 = "telnet(rfc2217),";

class Links : public Site {
 protected:
  void expect_working(const std::string& port) {
    configure(display("den", "1609wx", port));
    launch();
    await_online();
    // -1 is FF on the wire, as is the status command: Telnet's escape.
    EXPECT_EQ(outcome("den/v_position/set", "-1"), "ok");
    EXPECT_EQ(outcome("den/volume/set", "13"), "ok");
    EXPECT_EQ(simulator->value("v_position"), "-1");
  }

  std::optional<Ser2net> ser2net;
};

TEST_F(Links, RawTcpThroughSer2net) {
  simulator.emplace("1609wx");
  const auto port =
      fmt::format("tcp://localhost:{}", ser2net.emplace(simulator->port(), Ser2net::Setup()).port());
  expect_working(port);

  const auto second = run(program({"get", "--port", port, "--model", "1609wx"}));
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("the server says \"Port already in use\""));
  EXPECT_EQ(second.out, "");
}

TEST_F(Links, Rfc2217SetsTheSpeedThroughSer2net) {
  simulator.emplace("1609wx");
  expect_working(ser2net.emplace(simulator->port(), Ser2net::Setup{kRfc2217, 1200}).url("rfc2217"));
  simulator->tell("unplug");
  EXPECT_TRUE(peer->sees(topic("den/availability"), "offline"));
  simulator->tell("plug");
  await_online();
}

TEST_F(Links, Rfc2217ToARawPortSaysSo) {
  simulator.emplace("1609wx", Words{"--tcp", "0"});
  const auto result =
      run(program({"get", "--port", "rfc2217" + simulator->port().substr(3), "--model", "1609wx"}));
  EXPECT_THAT(result.err, HasSubstr("doesn't speak RFC 2217"));
}

TEST_F(Links, TcpToATelnetPortSaysToUseRfc2217AndNeverComesOnline) {
  for (const auto& [model, baud] : {std::pair{"1609wx", 19200U}, {"p5524q", 9600U}}) {
    simulator.emplace(model);
    ser2net.emplace(simulator->port(), Ser2net::Setup{kRfc2217, baud});
    const auto advice = "the server speaks Telnet; use " + ser2net->url("rfc2217");
    const auto probe = run(program({"probe", ser2net->url("tcp")}));
    EXPECT_EQ(std::pair(probe.status, probe.out), std::pair(1, std::string()));
    EXPECT_THAT(probe.err, HasSubstr(advice));

    configure(display("den", model, ser2net->url("tcp"), "silent_standby: true"));
    launch();
    EXPECT_TRUE(bridge->says(advice));
    ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "online"));
    EXPECT_EQ(outcome("den/volume/set", "1"), "offline");
    EXPECT_EQ(bridge->stop(), 0);
    ASSERT_TRUE(peer->sees(topic("bridge/den/availability"), "offline"));
  }
  EXPECT_THAT(peer->payloads(topic("den/availability")), testing::Each("offline"));
}

TEST_F(Links, Rfc2217ToAPlainTelnetPortDoesNotSendTheUserBackToTcp) {
  simulator.emplace("1609wx");
  ser2net.emplace(simulator->port(), Ser2net::Setup{"telnet,"});
  const auto result = run(program({"get", "--port", ser2net->url("rfc2217"), "--model", "1609wx"}));
  EXPECT_THAT(result.err, HasSubstr("turn that on there, or make the port raw"));
}

TEST_F(Links, AServerThatConfirmsAnotherSpeedHasBothNamed) {
  using namespace std::string_literals;
  simulator.emplace("1609wx");
  ser2net.emplace(simulator->port(), Ser2net::Setup{kRfc2217});
  const Proxy proxy(ser2net->port(),
                    Proxy::replacing("\x2C\x01\x00\x00\x4B\x00"s, "\x2C\x01\x00\x01\xC2\x00"s));
  configure(display("den", "1609wx", fmt::format("rfc2217://127.0.0.1:{}", proxy.port()), "timeout: 0.2"));
  launch();
  EXPECT_TRUE(bridge->says("no answer: the server runs the line at 115200 baud, though 19200 was asked for"));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("cable")));
}

class IdleLinks : public Links, public testing::WithParamInterface<const char*> {};

TEST_P(IdleLinks, AreReconnectedQuietlyButALostDeviceIsReported) {
  const std::string scheme = GetParam();
  simulator.emplace("1609wx");
  ser2net.emplace(simulator->port(), Ser2net::Setup{scheme == "tcp" ? "" : kRfc2217, 19200, 1});
  configure(display("den", "1609wx", ser2net->url(scheme), "poll: {fast: 600, slow: 600}"),
            "log_level: debug");
  launch();
  await_online();
  for (std::size_t closings = 1; closings <= 3; ++closings) {
    ASSERT_TRUE(eventually([&] { return count_of("reconnecting", bridge->err()) >= 2 * closings; }));
    EXPECT_EQ(outcome("den/menu/set", "PRESS"), "ok");
  }
  EXPECT_EQ(count_of("pressed menu", simulator->process().out()), 3U);
  EXPECT_THAT(bridge->err(), Not(HasSubstr("offline")));

  simulator->tell("unplug");
  EXPECT_TRUE(peer->sees(topic("den/availability"), "offline"));
  EXPECT_TRUE(bridge->says("the server says \"Device open failure"));
}

INSTANTIATE_TEST_SUITE_P(Ser2net, IdleLinks, testing::Values("tcp", "rfc2217"),
                         [](const auto& info) { return info.param; });

TEST_F(Links, AHalfOpenConnectionDoesNotPassForSilentStandby) {
  const auto port = free_port();
  simulator.emplace("1609wx", Words{"--tcp", std::to_string(port)});
  Proxy proxy(port);
  configure(
      display("den", "1609wx", fmt::format("tcp://127.0.0.1:{}", proxy.port()), "silent_standby: true"));
  launch();
  ASSERT_TRUE(peer->sees(topic("den/volume"), "10"));
  proxy.go_half_open();
  simulator->tell("set volume 1");
  EXPECT_TRUE(peer->sees(topic("den/volume"), "1"));
  EXPECT_THAT(peer->payloads(topic("den/power")), Not(testing::Contains("OFF")));
}

TEST_F(Links, AHalfOpenConnectionIsReplaced) {
  const auto port = free_port();
  simulator.emplace("1609wx", Words{"--tcp", std::to_string(port)});
  Proxy proxy(port);
  expect_working(fmt::format("tcp://127.0.0.1:{}", proxy.port()));
  proxy.go_half_open();
  simulator->tell("set volume 1");
  EXPECT_TRUE(peer->sees(topic("den/volume"), "1"));
  EXPECT_THAT(peer->payloads(topic("den/availability")), testing::Contains("offline"));
  EXPECT_EQ(proxy.connections(), 2);
}

TEST_F(Links, AMonitorOnItsOwnNetworkPortIsSwitchedToStandby) {
  start("c5522qt", {"--tcp", "0"});
  EXPECT_EQ(outcome("den/power/set", "OFF"), "ok");
  EXPECT_EQ(simulator->value("status"), "standby");
}

TEST_F(Links, ASecondProcessFindsThePortBusyAndDisturbsNothing) {
  start("p5524q");
  const auto second = run(program({"set", "--port", simulator->port(), "--model", "1609wx", "volume=1"}));
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("busy"));
  EXPECT_EQ(outcome("den/volume/set", "2"), "ok") << "the line's speed is as it was";
}

TEST_F(Links, TheSimulatorIsDeafAtTheWrongSpeed) {
  simulator.emplace("p5524q");
  const auto result =
      run(program({"get", "--port", simulator->port(), "--model", "p5524q", "--baud", "19200"}));
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("no answer at 19200 baud"));
}

}  // namespace
}  // namespace dell2mqtt::test
