#pragma once

#include <functional>
#include <memory>

#include "dell2mqtt/base/time.hpp"

namespace boost::asio {
class io_context;
}

namespace dell2mqtt::loop {

/// The one thread that runs everything. It hides Asio from the parts that need only timers.
class Loop {
 public:
  Loop();
  /// For tests: one whose clock stands at `start`, and moves only in advance().
  explicit Loop(Time start);
  ~Loop();
  Loop(const Loop&) = delete;
  Loop& operator=(const Loop&) = delete;

  Time now() const;

  /// Runs until stop(). It can be run again after that.
  void run();
  void stop();
  /// In place of run(), for a loop with a clock of its own: runs all that is due in that time, with no wait.
  void advance(Duration duration);

  /// Runs `work` on the loop, later. Other threads use a Mailbox.
  void post(std::function<void()> work);

  /// Calls `handler` at each SIGINT or SIGTERM, in place of ending the process.
  void on_stop_signal(std::function<void()> handler);
  /// The same for SIGHUP.
  void on_hangup(std::function<void()> handler);

  /// Has the loop rest this long each time that it runs out of work, so that it wakes once for many ports and
  /// not for each. A post ends a rest at once, and there is none while anything is in a hurry.
  void set_rest(Duration rest);
  /// Counts what is in a hurry: 1 for one more, -1 for one fewer.
  void add_hurry(int change);

  boost::asio::io_context& context();

 private:
  friend class Timer;
  struct Impl;
  std::unique_ptr<Impl> impl_;
};

/// Lets other threads post to a loop that may be gone before they are. Copies are the same mailbox.
class Mailbox {
 public:
  explicit Mailbox(Loop& loop);

  void post(std::function<void()> work) const;
  /// From now on nothing runs, not even what was posted before. Call it on the loop's thread, while the loop
  /// lives.
  void close() const;

 private:
  struct State;
  std::shared_ptr<State> state_;
};

/// Calls its handler once for each time that it is set to. It may be destroyed at any time, by its handler
/// too.
class Timer {
 public:
  Timer(Loop& loop, std::function<void()> handler);
  ~Timer();
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;

  /// Replaces the time set before. Moving it later costs no system call.
  void at(Time when);
  void after(Duration delay) { at(now() + delay); }
  void cancel() { at(kNever); }
  /// By its loop's clock.
  Time now() const;

 private:
  struct Impl;
  std::shared_ptr<Impl> impl_;
};

}  // namespace dell2mqtt::loop
