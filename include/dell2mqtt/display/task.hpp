#pragma once

#include <coroutine>
#include <utility>

namespace dell2mqtt::display {

namespace detail {

template <class T>
struct Returns {
  void return_value(T result) { value = std::move(result); }
  T take() { return std::move(value); }
  T value{};
};

template <>
struct Returns<void> {
  void return_void() {}
  void take() {}
};

}  // namespace detail

/// A coroutine that starts when it is awaited, and then hands its result to the one that awaits it.
/// It needs no executor and no clock. Destroying it abandons it, with all that it is waiting for.
///
/// g++ 12 mishandles co_await inside a condition or with a braced temporary: give each its own statement.
template <class T = void>
class [[nodiscard]] Task {
 public:
  // NOLINTBEGIN(readability-convert-member-functions-to-static): the compiler calls these on an object.
  struct promise_type : detail::Returns<T> {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> self) noexcept {
        return self.promise().caller;
      }
    };

    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void unhandled_exception() { throw; }

    std::coroutine_handle<> caller = std::noop_coroutine();
  };

  bool await_ready() const { return false; }
  // NOLINTEND(readability-convert-member-functions-to-static)

  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) {
    handle_.promise().caller = caller;
    return handle_;
  }
  T await_resume() { return handle_.promise().take(); }

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

  /// For the outermost task, which nothing awaits.
  void start() { handle_.resume(); }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
};

}  // namespace dell2mqtt::display
