#pragma once

#include <functional>
#include <memory>
#include <type_traits>
#include <utility>

#include "dell2mqtt/loop/loop.hpp"
#include "dell2mqtt/loop/workers.hpp"

namespace dell2mqtt::loop {

/// Runs `work` off the loop, and then `done` with its result on the loop. Destroying the job, which `done`
/// may do, never waits: work that hasn't begun is left out, and the result of the rest is dropped. So `work`
/// must own all that it uses, while `done` may refer to the job's owner. `work` must not throw.
class Job {
 public:
  template <class Work, class Done>
  Job(Loop& loop, Work work, Done done) : mailbox_(loop) {
    using Result = std::invoke_result_t<Work&>;
    const auto handler = std::make_shared<std::function<void(Result)>>(std::move(done));
    done_ = handler;
    run_on_worker([mailbox = mailbox_, work = std::move(work), weak = std::weak_ptr(handler)]() mutable {
      if (weak.expired()) return;
      mailbox.post([weak, result = std::make_shared<Result>(work())] {
        if (const auto held = weak.lock()) (*held)(std::move(*result));
      });
    });
  }
  ~Job() { mailbox_.close(); }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;

 private:
  Mailbox mailbox_;
  std::shared_ptr<void> done_;
};

}  // namespace dell2mqtt::loop
