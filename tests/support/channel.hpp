#pragma once

#include <string>

namespace dell2mqtt::test {

/// Both ends of a pipe, a socket pair or a raw pty. Nothing is read unless the test does it.
class Channel {
 public:
  enum class Kind { Pipe, Socket, Pty };

  explicit Channel(Kind kind);
  ~Channel();
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;

  /// The end that is given to what is tested, such as a pty's slave.
  int near() const { return near_; }
  /// A name by which another process can open that end of a pipe or a pty.
  std::string path() const;

  /// Sends from the far end.
  void send(const std::string& bytes) const;
  /// All that has reached the far end so far.
  const std::string& received();
  /// Has each write to a pty wait, as after Ctrl-S, or go on again.
  void set_stopped(bool is_stopped) const;
  /// Leaves a pipe with no room.
  void fill() const;

 private:
  int near_ = -1;
  int far_ = -1;
  std::string received_;
};

}  // namespace dell2mqtt::test
