#include "dell2mqtt/base/line_writer.hpp"

#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <climits>
#include <utility>

#include "dell2mqtt/base/thread.hpp"

namespace dell2mqtt {
namespace {

constexpr Duration kStallTime = 1s;
constexpr Duration kLongestBatchTime = 5s;

std::size_t count_lines(std::string_view lines) {
  return static_cast<std::size_t>(std::ranges::count(lines, '\n'));
}

/// As many whole lines as a pipe takes without another writer getting between them.
std::string_view first_piece(std::string_view lines) {
  const auto most = lines.substr(0, PIPE_BUF);
  const auto end = most.rfind('\n');
  return end == std::string_view::npos ? most : most.substr(0, end + 1);
}

}  // namespace

void LineWriter::write(std::string_view lines) {
  std::unique_lock lock(mutex_);
  if (!has_thread_) has_thread_ = start_thread([self = shared_from_this()] { self->run(); });
  if (!std::exchange(is_busy_, true)) batch_began_ = last_progress_ = Clock::now();

  if (dropped_ == 0 && (queue_.empty() || queue_.size() + lines.size() <= kCapacity)) {
    queue_ += lines;
  } else {
    dropped_ += count_lines(lines);
  }
  lock.unlock();
  has_work_.notify_one();
}

void LineWriter::flush() {
  std::unique_lock lock(mutex_);
  if (!has_thread_) {
    // No thread could be started, and the queue may hold the error that says so.
    const auto lines = std::exchange(queue_, {});
    lock.unlock();
    put(lines);
    return;
  }
  const auto deadline = [&] {
    return std::min(last_progress_ + kStallTime, batch_began_ + kLongestBatchTime);
  };
  while (is_busy_ && Clock::now() < deadline()) moved_on_.wait_until(lock, deadline());
}

void LineWriter::run() {
  for (std::size_t lost = 0;;) {
    std::unique_lock lock(mutex_);
    if (queue_.empty()) {
      is_busy_ = false;
      moved_on_.notify_all();
    }
    has_work_.wait(lock, [this] { return !queue_.empty(); });
    const auto batch = std::exchange(queue_, {});
    const auto dropped = std::exchange(dropped_, 0);
    batch_began_ = last_progress_ = Clock::now();
    lock.unlock();

    report_lost(lost);
    lost += put(batch) + dropped;
    report_lost(lost);
  }
}

void LineWriter::report_lost(std::size_t& lost) {
  if (lost > 0 && put(notice_(lost)) == 0) lost = 0;
}

std::size_t LineWriter::put(std::string_view lines) {
  while (!lines.empty()) {
    const auto piece = first_piece(lines);
    if (const auto size = ::write(descriptor_, piece.data(), piece.size()); size > 0) {
      lines.remove_prefix(static_cast<std::size_t>(size));
      const std::lock_guard lock(mutex_);
      last_progress_ = Clock::now();
    } else if (size < 0 && (errno == EAGAIN || errno == EINTR)) {
      // Another program that shares the descriptor has made it non-blocking.
      pollfd writable{descriptor_, POLLOUT, 0};
      poll(&writable, 1, -1);
    } else {
      break;
    }
  }
  return count_lines(lines);
}

}  // namespace dell2mqtt
