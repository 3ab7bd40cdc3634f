#include <fcntl.h>
#include <sys/stat.h>

#include "program/site.hpp"
#include "support/channel.hpp"

namespace dell2mqtt::test {
namespace {

using testing::HasSubstr;
using testing::Not;

/// The program, with redirections as a shell takes them.
Words redirected(const std::string& redirections, const Words& arguments) {
  auto command = program(arguments);
  command.insert(command.begin(), {"sh", "-c", R"(exec "$@" )" + redirections, "sh"});
  return command;
}

/// For support/preload/stuck_port.cpp.
Words with_stuck_ports() {
  const auto library = std::filesystem::read_symlink("/proc/self/exe").parent_path() / "libstuck_port.so";
  return {"LD_PRELOAD=" + library.string(), "ASAN_OPTIONS=verify_asan_link_order=0"};
}

/// Whatever else is stuck, "den" takes commands, and the bridge stops when it is told to.
class Stalls : public Site {
 protected:
  void expect_den_to_work() {
    await_online();
    EXPECT_EQ(outcome("den/brightness/set", std::to_string(++brightness)), "ok");
  }

  static void replace_with_fifo(const std::string& path) {
    std::filesystem::remove(path);
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
  }

  /// Once the bridge is reading the FIFO.
  static int open_writer(const std::string& fifo) {
    int writer = -1;
    EXPECT_TRUE(eventually([&] { return (writer = open(fifo.c_str(), O_WRONLY | O_NONBLOCK)) >= 0; }));
    return writer;
  }

  static void finish_writing(int writer, const std::string& text) {
    EXPECT_EQ(write(writer, text.data(), text.size()), std::ssize(text));
    close(writer);
  }

  Simulator unit{"p5524q"};
  std::string den = display("den", "p5524q", unit.port());
  int brightness = 0;
};

TEST_F(Stalls, AStalledLogStopsNothingAndIsWrittenLater) {
  Channel terminal(Channel::Kind::Pty);
  terminal.set_stopped(true);
  configure(den);
  bridge.emplace(redirected("2>" + terminal.path(), {"run", "--config", file, "--trace"}));
  expect_den_to_work();
  terminal.set_stopped(false);
  EXPECT_TRUE(eventually([&] { return count_of("den: online", terminal.received()) == 1; }));
  terminal.set_stopped(true);
  expect_den_to_work();
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Stalls, AFatalErrorEndsTheProgramThoughNobodyReadsIt) {
  const Channel pipe(Channel::Kind::Pipe);
  pipe.fill();
  EXPECT_EQ(run(redirected("2>" + pipe.path(), {"run", "--config", folder / "missing"})).status, 2);
}

TEST_F(Stalls, TheDemoRunsThoughNobodyReadsItsOutput) {
  const Channel pipe(Channel::Kind::Pipe);
  pipe.fill();
  bridge.emplace(redirected(">" + pipe.path(), {"demo", "--server", server, "--web-port", "0"}));
  await_online("demo_cinema", "demo");
  EXPECT_EQ(outcome("demo_cinema/brightness/set", "60"), "ok");
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Stalls, VerifyPutsAllBackThoughItsTerminalHasStalled) {
  const Channel terminal(Channel::Kind::Pty);
  terminal.set_stopped(true);
  const auto before = unit.tell("get");
  Process verify(redirected("2>" + terminal.path(), {"verify", "--port", unit.port(), "--model", "p5524q",
                                                     "--write", "--out", folder / "report.json"}));
  ASSERT_TRUE(unit.process().says("changed "));
  verify.stop();
  EXPECT_EQ(unit.tell("get"), before);
  EXPECT_THAT(verify.out(), HasSubstr("The report is in"));
}

TEST_F(Stalls, AStuckReloadIsLoggedAndSignalsMeanwhileLeadToOneMore) {
  configure(den);
  launch();
  await_online();
  const auto text = read_file(file);
  replace_with_fifo(file);
  kill(bridge->id(), SIGHUP);
  const int writer = open_writer(file);
  for (int i = 0; i < 3; ++i) {
    kill(bridge->id(), SIGHUP);
    expect_den_to_work();
  }
  ASSERT_TRUE(bridge->says("warning: the reload is stuck"));

  std::filesystem::remove(file);
  configure(den);
  finish_writing(writer, text + display("hall", "p5524q", folder / "none"));
  ASSERT_TRUE(bridge->says("reloaded: removed hall"));
  expect_den_to_work();
  EXPECT_EQ(bridge->stop(), 0);
  EXPECT_THAT(bridge->err(), HasSubstr("reloaded: added hall"));
  EXPECT_EQ(count_of("reloaded", bridge->err()), 2U);
}

TEST_F(Stalls, TheBridgeStopsWhileAReloadIsStuckInAModelFile) {
  const auto model = folder.write("models/mine.yaml", "extends: p5524q\nname: Mine\n");
  configure(den, "models_dir: models");
  launch();
  await_online();
  replace_with_fifo(model);
  kill(bridge->id(), SIGHUP);
  const int writer = open_writer(model);
  expect_den_to_work();
  EXPECT_EQ(bridge->stop(), 0);
  close(writer);
}

TEST_F(Stalls, APortThatHangsInOpenIsNamedAndHoldsUpNothing) {
  const Simulator stuck("p5524q", {"--link", folder / "stuck"});
  folder.write("stuck.open", "");
  configure(display("hall", "p5524q", stuck.port()) + den, "bridge_id: den");
  launch(with_stuck_ports());
  expect_den_to_work();
  EXPECT_TRUE(bridge->says("opening the port hangs"));
  EXPECT_TRUE(peer->sees(topic("hall/availability"), "offline"));
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Stalls, APortThatHangsInCloseIsFreeForOthersAndHoldsUpNothing) {
  const Simulator stuck("p5524q", {"--link", folder / "stuck"});
  const auto hold = folder.write("stuck.close", "");
  configure(den + display("hall", "p5524q", stuck.port()));
  launch(with_stuck_ports());
  await_online("hall");
  configure(den);
  kill(bridge->id(), SIGHUP);
  ASSERT_TRUE(eventually([&] { return read_file(hold) == "."; }));
  EXPECT_EQ(run(program({"get", "--port", stuck.port(), "--model", "p5524q", "volume"})).status, 0);
  expect_den_to_work();
  EXPECT_EQ(bridge->stop(), 0);
}

TEST_F(Stalls, ANewSpeedNeverFindsThePortBusy) {
  configure(den);
  launch();
  await_online();
  for (std::size_t round = 1; round <= 10; ++round) {
    configure(display("den", "p5524q", unit.port(), round % 2 ? "baud: 19200" : ""));
    kill(bridge->id(), SIGHUP);
    ASSERT_TRUE(eventually([&] { return count_of("reloaded", bridge->err()) == round; }));
  }
  EXPECT_TRUE(eventually([&] { return outcome("den/brightness/set", "1") == "ok"; }));
  EXPECT_THAT(bridge->err(), Not(HasSubstr("busy")));
}

}  // namespace
}  // namespace dell2mqtt::test
