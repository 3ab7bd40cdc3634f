#pragma once

#include <filesystem>
#include <vector>

#include <gmock/gmock.h>

#include "dell2mqtt/link/link.hpp"
#include "support/channel.hpp"
#include "support/process.hpp"

namespace dell2mqtt::link {

/// A link, and all that it has told.
struct Line : Listener {
  Line(loop::Loop& loop, const std::string& path, unsigned baud = 9600)
      : link(open(loop, {.location = path}, baud, *this)) {}

  void link_opened(const std::string& /*mismatch*/) override { ++opens; }
  void link_interrupted() override {}
  void link_resumed() override {}
  void link_received(ByteView bytes) override { received.append(bytes.begin(), bytes.end()); }
  void link_failed(const std::string& reason) override { failures.push_back(reason); }
  void link_shared(const std::string& cause) override { causes.push_back(cause); }

  std::string cause() const { return causes.empty() ? "" : causes.back(); }

  int opens = 0;
  std::string received;
  std::vector<std::string> failures;
  std::vector<std::string> causes;
  std::unique_ptr<Link> link;
};

class SerialRig : public testing::Test {
 protected:
  /// Runs the loop until the condition is true.
  [[nodiscard]] bool comes_true(const std::function<bool()>& condition) {
    loop::Timer pause(loop, [this] { loop.stop(); });
    return test::eventually([&] {
      pause.after(1ms);
      loop.run();
      return condition();
    });
  }

  [[nodiscard]] bool opens(const Line& line, int times = 1) {
    return comes_true([&] { return line.opens == times; });
  }

  /// Another name for a pty. See support/preload/stuck_port.cpp for those that start with "stuck".
  std::string name(const test::Channel& channel, const std::string& file) const {
    std::filesystem::create_symlink(channel.path(), folder / file);
    return folder / file;
  }

  loop::Loop loop;
  test::Channel pty{test::Channel::Kind::Pty};
  test::TempDir folder;
};

}  // namespace dell2mqtt::link
