#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>
#include <list>

#include "dell2mqtt/loop/workers.hpp"
#include "link/serial_rig.hpp"

namespace dell2mqtt::link {
namespace {

using test::Channel;
using testing::Each;
using testing::HasSubstr;
using testing::IsEmpty;

using SerialLink = SerialRig;

bool can_lock(const Channel& pty) {
  const bool is_free = flock(pty.near(), LOCK_EX | LOCK_NB) == 0;
  flock(pty.near(), LOCK_UN);
  return is_free;
}

std::ptrdiff_t count_threads() {
  const std::filesystem::directory_iterator threads("/proc/self/task");
  return std::distance(begin(threads), end(threads));
}

TEST_F(SerialLink, StuckOpensDelayNoOtherAndAreNamedAndMayStillSucceed) {
  std::list<Channel> ptys;
  std::list<Line> stuck;
  for (int i = 0; i < 20; ++i) {
    const auto file = "stuck" + std::to_string(i);
    folder.write(file + ".open", "");
    stuck.emplace_back(loop, name(ptys.emplace_back(Channel::Kind::Pty), file));
  }
  const Line sound(loop, pty.path());
  ASSERT_TRUE(opens(sound));
  pty.send("reply");
  ASSERT_TRUE(comes_true([&] { return sound.received == "reply"; }));

  ASSERT_TRUE(comes_true([&] { return !stuck.front().failures.empty(); }));
  EXPECT_THAT(stuck.front().failures, Each(HasSubstr("opening the port hangs")));
  EXPECT_EQ(test::read_file(folder / "stuck0.open"), ".");
  std::filesystem::remove(folder / "stuck0.open");
  EXPECT_TRUE(opens(stuck.front()));
}

TEST_F(SerialLink, AStuckCloseFreesTheLockAndIsNeverBusyUnderAnotherName) {
  std::optional<Line> former(std::in_place, loop, name(pty, "stuck"));
  ASSERT_TRUE(opens(*former));
  EXPECT_FALSE(can_lock(pty));
  const auto hold = folder.write("stuck.close", "");
  former.reset();
  EXPECT_TRUE(can_lock(pty));

  const Line next(loop, name(pty, "other"), 19200);
  ASSERT_TRUE(comes_true([&] { return !next.failures.empty(); }));
  std::filesystem::remove(hold);
  EXPECT_TRUE(opens(next));
  EXPECT_THAT(next.failures, Each(HasSubstr("hangs")));
}

TEST_F(SerialLink, AnOpenThatWasGivenUpKeepsOneThreadAndMakesNoPortBusy) {
  const auto port = name(pty, "stuck");
  const auto hold = folder.write("stuck.open", "");
  std::optional<Line> line(std::in_place, loop, port);
  ASSERT_TRUE(comes_true([&] { return test::read_file(hold) == "."; }));
  int replacements = 0;
  ASSERT_TRUE(comes_true([&] {
    line.emplace(loop, port);
    return ++replacements == 20;
  }));
  EXPECT_EQ(test::read_file(hold), ".");
  std::filesystem::remove(hold);
  EXPECT_TRUE(opens(*line));
  EXPECT_THAT(line->failures, IsEmpty());
}

TEST_F(SerialLink, IsNeverBusyHoweverSoonItReplacesAnother) {
  const std::array names{pty.path(), name(pty, "other")};
  std::optional<Line> line;
  loop::Timer pause(loop, [&] { loop.stop(); });
  for (unsigned round = 0; round < 1000; ++round) {
    line.emplace(loop, names.at(round % 2));
    pause.after(std::chrono::microseconds(round % 300));
    loop.run();
    ASSERT_THAT(line->failures, IsEmpty());
  }
  EXPECT_TRUE(opens(*line));
}

TEST_F(SerialLink, IsBusyWhileAnotherDisplayOrProgramHasIt) {
  std::optional<Line> first(std::in_place, loop, pty.path());
  ASSERT_TRUE(opens(*first));
  const Line second(loop, name(pty, "other"));
  ASSERT_TRUE(comes_true([&] { return !second.failures.empty(); }));
  first.reset();
  ASSERT_EQ(flock(pty.near(), LOCK_EX | LOCK_NB), 0);
  ASSERT_TRUE(
      comes_true([&, before = second.failures.size()] { return second.failures.size() > before + 1; }));
  EXPECT_THAT(second.failures, Each(HasSubstr("busy")));
  flock(pty.near(), LOCK_UN);
  EXPECT_TRUE(opens(second));
}

TEST_F(SerialLink, ManyPortsShareAFewThreadsWhichThenEnd) {
  std::list<Channel> ptys;
  std::list<Line> lines;
  for (int i = 0; i < 250; ++i) lines.emplace_back(loop, ptys.emplace_back(Channel::Kind::Pty).path());
  ASSERT_TRUE(comes_true([&] { return std::ranges::all_of(lines, &Line::opens); }));
  EXPECT_LT(count_threads(), 100);
  lines.clear();
  EXPECT_TRUE(loop::wait_for_workers(test::kPatience));
  EXPECT_TRUE(test::eventually([] { return count_threads() <= 2; })) << "this one and the log's";
}

}  // namespace
}  // namespace dell2mqtt::link
