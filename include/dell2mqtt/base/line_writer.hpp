#pragma once

#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>

#include "dell2mqtt/base/time.hpp"

namespace dell2mqtt {

/// Writes lines to a descriptor from a thread of its own, so that a reader that stalls holds up nobody. What
/// doesn't fit in its queue is dropped, and a line in that place says how much. The descriptor stays
/// blocking, since other programs may share it. Any thread may call.
///
/// spdlog's own queue can't do this: it drops the oldest lines without a notice, and a stalled reader keeps
/// the program from ending.
class LineWriter : public std::enable_shared_from_this<LineWriter> {
 public:
  /// The queue's size. The thread may hold a batch of the same size while it writes.
  static constexpr std::size_t kCapacity = 512UL * 1024;
  /// Gives the line that stands for this many dropped ones.
  using Notice = std::function<std::string(std::size_t)>;

  /// It must be held by a shared_ptr. Once it has been written to, it lives as long as the process.
  LineWriter(int descriptor, Notice notice) : descriptor_(descriptor), notice_(std::move(notice)) {}

  /// Whole lines, each with its "\n". It never waits.
  void write(std::string_view lines);
  /// Waits until all is written, unless the reader has stalled or crawls.
  void flush();

 private:
  [[noreturn]] void run();
  /// Gives the number of lines that the descriptor refused.
  std::size_t put(std::string_view lines);
  void report_lost(std::size_t& lost);

  int descriptor_;
  Notice notice_;
  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable moved_on_;
  std::string queue_;
  std::size_t dropped_ = 0;  ///< Lines that belong after the queue's end.
  bool has_thread_ = false;
  bool is_busy_ = false;  ///< Something is queued, or being written.
  Time batch_began_;
  Time last_progress_;
};

namespace log {

/// Standard error, for lines that go between the log's as they are.
LineWriter& standard_error();

}  // namespace log

}  // namespace dell2mqtt
