#pragma once

#include <sys/types.h>

#include <csignal>
#include <optional>
#include <string>
#include <vector>

#include "support/system.hpp"

namespace dell2mqtt::test {

using Words = std::vector<std::string>;

/// A child process whose output can be read at any time. It is killed with this object, and with this
/// process.
class Process {
 public:
  /// `environment` adds NAME=VALUE entries. None of this process's DELL2MQTT_ variables is passed on.
  explicit Process(Words command, const Words& environment = {}, const std::string& folder = {});
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  pid_t id() const { return id_; }
  std::string out() const { return read_file(folder_ / "out"); }
  std::string err() const { return read_file(folder_ / "err"); }
  [[nodiscard]] bool says(const std::string& text) const;
  void write_line(const std::string& line) const;

  bool is_running();
  /// The exit status, or 128 and the signal. Throws if the process doesn't end.
  int wait();
  int stop(int signal = SIGTERM);
  std::size_t open_descriptors() const;

 private:
  TempDir folder_;
  pid_t id_ = -1;
  int input_ = -1;
  std::optional<int> status_;
};

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};

Finished run(const Words& command, const Words& environment = {});
/// The built program, with these arguments.
Words program(Words arguments);

}  // namespace dell2mqtt::test
