#include "dell2mqtt/loop/loop.hpp"

#include <condition_variable>
#include <csignal>
#include <map>
#include <mutex>
#include <optional>

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <boost/asio/steady_timer.hpp>

namespace dell2mqtt::loop {

namespace asio = boost::asio;

namespace {

class Signals {
 public:
  void handle(asio::io_context& context, std::initializer_list<int> numbers, std::function<void()> handler) {
    handler_ = std::move(handler);
    if (set_) return;
    set_.emplace(context);
    for (const int number : numbers) set_->add(number);
    await();
  }

 private:
  void await() {
    set_->async_wait([this](const boost::system::error_code& error, int /*signal*/) {
      if (error) return;
      await();
      handler_();
    });
  }

  std::optional<asio::signal_set> set_;
  std::function<void()> handler_;
};

}  // namespace

struct Loop::Impl {
  asio::io_context context{1};
  Signals stop_signals;
  Signals hangup;

  Duration rest{};
  int hurries = 0;
  std::mutex mutex;
  std::condition_variable posted;
  bool has_post = false;

  std::optional<Time> own_time;
  std::multimap<Time, std::function<void()>> own_waits;

  void run() {
    while (context.run_one() > 0) {
      if (rest == Duration()) continue;
      context.poll();
      std::unique_lock lock(mutex);
      if (hurries == 0 && !context.stopped()) posted.wait_for(lock, rest, [this] { return has_post; });
      has_post = false;
    }
  }
};

Loop::Loop() : impl_(std::make_unique<Impl>()) {
  // A peer that has gone is an error to handle, not a reason to die.
  std::signal(SIGPIPE, SIG_IGN);
}

Loop::Loop(Time start) : Loop() { impl_->own_time = start; }

Loop::~Loop() = default;

Time Loop::now() const { return impl_->own_time ? *impl_->own_time : Clock::now(); }

void Loop::run() {
  const auto keep_running = asio::make_work_guard(impl_->context);
  impl_->run();
  impl_->context.restart();
}

void Loop::stop() { impl_->context.stop(); }

void Loop::advance(Duration duration) {
  const auto end = now() + duration;
  auto& waits = impl_->own_waits;
  while (true) {
    impl_->context.poll();
    impl_->context.restart();
    if (waits.empty() || waits.begin()->first > end) break;
    const auto wait = waits.extract(waits.begin());
    impl_->own_time = std::max(now(), wait.key());
    wait.mapped()();
  }
  impl_->own_time = end;
}

void Loop::post(std::function<void()> work) {
  asio::post(impl_->context, std::move(work));
  {
    const std::lock_guard lock(impl_->mutex);
    impl_->has_post = true;
  }
  impl_->posted.notify_one();
}

void Loop::set_rest(Duration rest) { impl_->rest = rest; }

void Loop::add_hurry(int change) { impl_->hurries += change; }

void Loop::on_stop_signal(std::function<void()> handler) {
  impl_->stop_signals.handle(impl_->context, {SIGINT, SIGTERM}, std::move(handler));
}

void Loop::on_hangup(std::function<void()> handler) {
  impl_->hangup.handle(impl_->context, {SIGHUP}, std::move(handler));
}

asio::io_context& Loop::context() { return impl_->context; }

struct Mailbox::State {
  std::mutex mutex;
  Loop* loop = nullptr;
};

Mailbox::Mailbox(Loop& loop) : state_(std::make_shared<State>()) { state_->loop = &loop; }

void Mailbox::post(std::function<void()> work) const {
  const std::lock_guard lock(state_->mutex);
  if (!state_->loop) return;
  state_->loop->post([state = state_, work = std::move(work)] {
    if (state->loop) work();
  });
}

void Mailbox::close() const {
  const std::lock_guard lock(state_->mutex);
  state_->loop = nullptr;
}

struct Timer::Impl : std::enable_shared_from_this<Impl> {
  Impl(Loop& loop, std::function<void()> handler)
      : loop(loop), timer(loop.context()), handler(std::move(handler)) {}

  /// A wait that is under way is left alone unless it would end too late.
  void arm() {
    if (due >= armed) return;
    armed = due;
    auto ended = [weak = weak_from_this(), wait = ++waits](const boost::system::error_code& /*error*/ = {}) {
      const auto self = weak.lock();
      if (self && wait == self->waits) self->expire();
    };
    if (loop.impl_->own_time) {
      loop.impl_->own_waits.emplace(due, std::move(ended));
    } else {
      timer.expires_at(due);
      timer.async_wait(std::move(ended));
    }
  }

  void expire() {
    const bool is_due = due <= armed;
    armed = kNever;
    if (!is_due) {
      arm();
      return;
    }
    due = kNever;
    handler();
  }

  Loop& loop;
  asio::steady_timer timer;
  std::function<void()> handler;
  Time due = kNever;
  Time armed = kNever;
  unsigned waits = 0;
};

Timer::Timer(Loop& loop, std::function<void()> handler)
    : impl_(std::make_shared<Impl>(loop, std::move(handler))) {}

Timer::~Timer() = default;

void Timer::at(Time when) {
  impl_->due = when;
  impl_->arm();
}

Time Timer::now() const { return impl_->loop.now(); }

}  // namespace dell2mqtt::loop
