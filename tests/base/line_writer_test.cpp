#include "dell2mqtt/base/line_writer.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "dell2mqtt/base/log.hpp"
#include "dell2mqtt/base/text.hpp"
#include "support/channel.hpp"
#include "support/system.hpp"

namespace dell2mqtt {
namespace {

using test::Channel;

constexpr std::size_t kBurstLines = 40'000;

/// More than a pipe, a socket or a terminal takes, and less than the queue.
constexpr std::size_t kFittingLines = 3'500;

std::string burst_line(std::size_t number) { return fmt::format("{:099}\n", number); }

std::shared_ptr<LineWriter> writer_to(int descriptor) {
  return std::make_shared<LineWriter>(descriptor,
                                      [](std::size_t count) { return fmt::format("dropped {}\n", count); });
}

/// How many lines the text accounts for, as long as they are whole and each notice is in its place.
std::size_t lines_accounted_for(const std::string& text) {
  std::size_t next = 0;
  auto lines = split(text, '\n');
  lines.pop_back();
  for (const auto& line : lines) {
    if (line.starts_with("dropped ")) {
      next += std::stoul(line.substr(8));
    } else if (line + '\n' == burst_line(next)) {
      ++next;
    } else {
      return 0;
    }
  }
  return next;
}

void expect_a_stall_to_drop_lines(Channel& channel) {
  const auto writer = writer_to(channel.near());
  for (std::size_t i = 0; i < kBurstLines; ++i) {
    writer->write(burst_line(i));
    // This returns once it has stalled.
    if (i == kFittingLines) writer->flush();
  }
  channel.set_stopped(false);
  ASSERT_TRUE(test::eventually([&] { return lines_accounted_for(channel.received()) == kBurstLines; }));
  EXPECT_EQ(test::count_of("dropped", channel.received()), 1U);
  EXPECT_LT(channel.received().size(), 3 * LineWriter::kCapacity);

  writer->write(burst_line(kBurstLines));
  EXPECT_TRUE(test::eventually([&] { return lines_accounted_for(channel.received()) == kBurstLines + 1; }));
}

TEST(LineWriter, DropsLinesForAStalledPipeSocketOrTerminalAndLaterSaysHowMany) {
  for (const auto kind : {Channel::Kind::Pipe, Channel::Kind::Socket, Channel::Kind::Pty}) {
    Channel channel(kind);
    expect_a_stall_to_drop_lines(channel);
    EXPECT_EQ(fcntl(channel.near(), F_GETFL) & O_NONBLOCK, 0);
  }
}

TEST(LineWriter, OutlastsCtrlS) {
  Channel terminal(Channel::Kind::Pty);
  terminal.set_stopped(true);
  expect_a_stall_to_drop_lines(terminal);
}

TEST(LineWriter, WaitsForADescriptorThatAnotherProgramMadeNonBlocking) {
  Channel pipe(Channel::Kind::Pipe);
  fcntl(pipe.near(), F_SETFL, O_NONBLOCK);
  expect_a_stall_to_drop_lines(pipe);
}

TEST(LineWriter, CountsWhatAFullDiskRefused) {
  Channel pipe(Channel::Kind::Pipe);
  const int disk = open("/dev/full", O_WRONLY);
  const auto writer = writer_to(disk);
  writer->write(burst_line(0) + burst_line(1));
  writer->flush();
  dup2(pipe.near(), disk);
  writer->write(burst_line(2));
  EXPECT_TRUE(test::eventually([&] { return lines_accounted_for(pipe.received()) == 3; }));
  close(disk);
}

TEST(Log, LosesNothingOfABurstBeforeAFatalError) {
  const test::TempDir folder;
  const int file = open(folder.write("log", "").c_str(), O_WRONLY);
  const int former = dup(STDERR_FILENO);
  dup2(file, STDERR_FILENO);
  log::set_level("trace");
  for (std::size_t i = 0; i < kFittingLines; ++i) log::trace("{:099}", i);
  log::write_fatal("the end");
  log::set_level("info");
  dup2(former, STDERR_FILENO);
  close(former);
  close(file);

  const auto text = test::read_file(folder / "log");
  EXPECT_EQ(test::count_of(" trace: ", text), kFittingLines);
  EXPECT_TRUE(text.ends_with(burst_line(kFittingLines - 1) + "the end\n"));
}

TEST(Log, SaysHowManyLinesItDropped) {
  Channel pipe(Channel::Kind::Pipe);
  const int former = dup(STDERR_FILENO);
  dup2(pipe.near(), STDERR_FILENO);
  for (std::size_t i = 0; i < kBurstLines; ++i) {
    log::info("{:099}", i);
    if (i == kFittingLines) log::standard_error().flush();
  }
  const bool has_said = test::eventually([&] { return pipe.received().ends_with("wasn't being read\n"); });
  dup2(former, STDERR_FILENO);
  close(former);

  ASSERT_TRUE(has_said);
  const auto dropped = kBurstLines - test::count_of(" info: ", pipe.received());
  EXPECT_EQ(test::count_of(fmt::format(" warning: {} lines were dropped here", dropped), pipe.received()),
            1U);
}

}  // namespace
}  // namespace dell2mqtt
