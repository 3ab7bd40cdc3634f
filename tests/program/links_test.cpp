#include <fmt/core.h>

#include "program/site.hpp"
#include "support/proxy.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;

class Links : public Site {
 protected:
  /// Real ser2net in front of the simulator's pty. Gives its port.
  std::uint16_t start_ser2net(const std::string& accepter, const std::string& speed) {
    const auto port = free_port();
    const auto text = fmt::format(
        "connection: &one\n  accepter: {}tcp,127.0.0.1,{}\n  connector: serialdev,{},{}n81,local\n  "
        "options:\n    chardelay: false\n    mdns: false\n",
        accepter, port, simulator->port(), speed);
    ser2net.emplace(Words{"ser2net", "-n", "-d", "-u", "-c", folder.write("ser2net.yaml", text)});
    if (!eventually([&] { return is_listening(port); })) {
      throw std::runtime_error(ser2net->out() + ser2net->err());
    }
    return port;
  }

  void expect_working(const std::string& port) {
    configure(display("den", "1609wx", port));
    launch();
    await_online();
    // -1 is FF on the wire, as is the status command: Telnet's escape.
    EXPECT_EQ(outcome("den/v_position/set", "-1"), "ok");
    EXPECT_EQ(outcome("den/volume/set", "13"), "ok");
    EXPECT_EQ(simulator->value("v_position"), "-1");
  }

  std::optional<Process> ser2net;
};

TEST_F(Links, RawTcpThroughSer2net) {
  simulator.emplace("1609wx");
  const auto port = fmt::format("tcp://localhost:{}", start_ser2net("", "19200"));
  expect_working(port);

  const auto second = run(program({"get", "--port", port, "--model", "1609wx"}));
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("the server says \"Port already in use\""));
  EXPECT_EQ(second.out, "");
}

TEST_F(Links, Rfc2217SetsTheSpeedThroughSer2net) {
  simulator.emplace("1609wx");
  expect_working(fmt::format("rfc2217://127.0.0.1:{}", start_ser2net("telnet(rfc2217),", "1200")));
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
