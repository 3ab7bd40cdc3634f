#include <sys/stat.h>

#include <thread>

#include <fmt/core.h>

#include "dell2mqtt/base/text.hpp"
#include "link/serial/processes.hpp"
#include "link/serial_rig.hpp"

namespace dell2mqtt::link {
namespace {

using test::Process;

std::string reader_cause(const std::string& who) {
  return "another program reads this port and takes the replies" + who +
         "; stop it, or on a Raspberry Pi turn the serial login console off with raspi-config";
}

std::string reader_cause(const std::string& name, const Process& process) {
  return reader_cause(fmt::format(": {} (process {})", name, process.id()));
}

/// `first` is Perl that runs once the port is open.
test::Words select_reader(const std::string& port, const std::string& first = "") {
  return {"perl", "-e",
          "use Fcntl; sysopen(P, $ARGV[0], O_RDONLY | O_NOCTTY | O_NONBLOCK) or die;" + first +
              "; syswrite(STDOUT, 'ready'); vec($p, fileno(P), 1) = 1;"
              "sysread(P, $bytes, 99) while select($ready = $p, undef, undef, undef)",
          port};
}

class SharedPort : public SerialRig {
 protected:
  void SetUp() override { ASSERT_TRUE(opens(line)); }

  /// As a display would, which keeps losing replies.
  [[nodiscard]] bool finds(const std::string& cause, const std::string& reply = "") {
    return comes_true([&] {
      line.link->look_for_other_reader();
      if (!reply.empty()) pty.send(reply);
      if (!reply.empty()) std::this_thread::sleep_for(1ms);  // The other program gets to it first.
      return line.cause() == cause;
    });
  }

  Line line{loop, pty.path()};
};

TEST_F(SharedPort, NamesAProgramThatWaitsInAReadOverAReopeningAndUntilItGoes) {
  const Process idle({"sh", "-c", "exec sleep 600 <" + pty.path()});
  Process cat({"cat", pty.path()});
  ASSERT_TRUE(finds(reader_cause("cat", cat))) << line.cause();
  const auto before = line.causes.size();
  line.link->reopen();
  ASSERT_TRUE(opens(line, 2));
  cat.stop();
  ASSERT_TRUE(comes_true([&] { return line.cause().empty(); }));
  EXPECT_EQ(line.causes.size(), before + 1);
}

TEST_F(SharedPort, AProgramThatIsStartedAgainStaysTheCause) {
  Process first({"cat", pty.path()});
  ASSERT_TRUE(finds(reader_cause("cat", first))) << line.cause();
  const Process second(select_reader(pty.path(), "$0 = 'cat'"));
  ASSERT_TRUE(second.says("ready"));
  first.stop();
  EXPECT_TRUE(
      comes_true([&] { return line.cause() == reader_cause(": cat (it starts again when it ends)"); }));
  EXPECT_THAT(line.causes, testing::Not(testing::Contains("")));
}

TEST_F(SharedPort, NamesAProgramThatSelectsAndMakesItsNamePrintable) {
  const Process reader(select_reader(pty.path(), R"($0 = "a) \e[1m")"));
  ASSERT_TRUE(reader.says("ready"));
  EXPECT_TRUE(finds(reader_cause(printable("a) \033[1m"), reader), "reply")) << line.cause();
}

TEST_F(SharedPort, NamesTheCauseWithoutAProgramThatCantBeTold) {
  const Process one(select_reader(pty.path()));
  const Process two(select_reader(pty.path()));
  ASSERT_TRUE(one.says("ready") && two.says("ready"));
  EXPECT_TRUE(finds(reader_cause(""), "reply")) << line.cause();
}

TEST_F(SharedPort, AProgramThatOnlyWaitsIsNotBlamedForOneThatNeverSleeps) {
  const Process idle(
      select_reader(pty.path(), "syswrite(STDOUT, 'ready'); select(undef, undef, undef, 600)"));
  const Process busy(select_reader(pty.path(), "syswrite(STDOUT, 'ready'); 1 while 1"));
  ASSERT_TRUE(idle.says("ready") && busy.says("ready"));
  struct stat port{};
  ASSERT_EQ(stat(pty.path().c_str(), &port), 0);
  EXPECT_FALSE(find_reader(port.st_rdev));
}

TEST_F(SharedPort, NoticesChangedSettingsUntilItHasSetThemAgain) {
  ASSERT_EQ(test::run({"stty", "-F", pty.path(), "icanon"}).status, 0);
  line.link->look_for_other_reader();
  ASSERT_TRUE(comes_true([&] { return !line.cause().empty(); }));
  EXPECT_THAT(line.cause(), testing::StartsWith("another program has changed this port's settings;"));
  line.link->reopen();
  EXPECT_TRUE(comes_true([&] { return line.cause().empty(); }));
}

TEST_F(SharedPort, AReaderThatSetsNoMinimumIsNoUnpluggedAdapter) {
  ASSERT_EQ(test::run({"stty", "-F", pty.path(), "min", "0"}).status, 0);
  const Process reader(select_reader(pty.path()));
  ASSERT_TRUE(reader.says("ready"));
  EXPECT_TRUE(finds(reader_cause("perl", reader), "reply")) << line.cause();
  EXPECT_THAT(line.failures, testing::IsEmpty());
}

TEST_F(SharedPort, OurOwnReadsAndProgramsThatOnlyHoldThePortDontCount) {
  // The first has it as its controlling terminal, and the second selects on something else.
  const Process leader({"setsid", "sh", "-c", "exec <" + pty.path() + "; echo ready; exec sleep 600"});
  const Process idle(
      select_reader(pty.path(), "syswrite(STDOUT, 'ready'); select(undef, undef, undef, 600)"));
  ASSERT_TRUE(leader.says("ready") && idle.says("ready"));
  test::Channel second{test::Channel::Kind::Pty};
  const Line neighbour(loop, second.path());
  ASSERT_TRUE(opens(neighbour));
  ASSERT_TRUE(comes_true([&] {
    line.link->look_for_other_reader();
    neighbour.link->look_for_other_reader();
    pty.send("x");
    second.send("x");
    return line.received.size() >= 200;
  }));
  EXPECT_THAT(line.causes, testing::IsEmpty());
  EXPECT_THAT(neighbour.causes, testing::IsEmpty());
}

}  // namespace
}  // namespace dell2mqtt::link
