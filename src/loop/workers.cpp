#include "dell2mqtt/loop/workers.hpp"

#include <algorithm>
#include <array>
#include <condition_variable>
#include <deque>
#include <mutex>

#include "dell2mqtt/base/thread.hpp"

namespace dell2mqtt::loop {
namespace {

/// Work holds one of the turns until it ends, or has taken so long that it counts as stuck.
constexpr std::size_t kTurns = 4;
constexpr Duration kTurnTime = 5ms;
constexpr Duration kIdleTime = 1s;
/// Enough for every port of the largest site to be stuck at once.
constexpr std::size_t kMostThreads = 1100;

class Workers {
 public:
  void add(std::function<void()> work) {
    const std::lock_guard lock(mutex_);
    queue_.push_back(std::move(work));
    if (queue_.size() == 1 || threads_ == busy_) call_next();
  }

  bool wait(Duration limit) {
    std::unique_lock lock(mutex_);
    return all_done_.wait_for(lock, limit, [this] { return is_idle(); });
  }

 private:
  bool is_idle() const { return queue_.empty() && busy_ == 0; }

  /// While work waits, there is always a thread that isn't busy, to take it when a turn is free.
  void call_next() {
    if (threads_ > busy_) {
      has_work_.notify_one();
    } else if (threads_ < kMostThreads && start_thread([this] { serve(); })) {
      ++threads_;
    }
  }

  void serve() {
    std::unique_lock lock(mutex_);
    while (has_work_.wait_for(lock, kIdleTime, [this] { return !queue_.empty(); })) {
      auto& turn = *std::ranges::min_element(turns_);
      if (const auto free_at = turn; free_at > Clock::now()) {
        has_work_.wait_until(lock, free_at);
      } else {
        take_turn(turn, lock);
      }
    }
    --threads_;
  }

  void take_turn(Time& turn, std::unique_lock<std::mutex>& lock) {
    const auto until = turn = Clock::now() + kTurnTime;
    auto work = std::move(queue_.front());
    queue_.pop_front();
    ++busy_;
    if (!queue_.empty()) call_next();
    lock.unlock();
    work();
    work = nullptr;  // What it owns may block, or add work, as it goes.
    lock.lock();
    --busy_;
    if (turn == until) turn = {};
    if (is_idle()) all_done_.notify_all();
  }

  std::mutex mutex_;
  std::condition_variable has_work_;
  std::condition_variable all_done_;
  std::deque<std::function<void()>> queue_;
  std::array<Time, kTurns> turns_{};  ///< Until when each is held.
  std::size_t threads_ = 0;
  std::size_t busy_ = 0;
};

/// Never destroyed, since work may outlast the program's end.
Workers& workers() {
  static auto* const all = new Workers;
  return *all;
}

}  // namespace

void run_on_worker(std::function<void()> work) { workers().add(std::move(work)); }

bool wait_for_workers(Duration limit) { return workers().wait(limit); }

}  // namespace dell2mqtt::loop
