#include "dell2mqtt/mqtt/answer_watch.hpp"

#include <algorithm>
#include <utility>

#include "dell2mqtt/base/log.hpp"

namespace dell2mqtt::mqtt {

AnswerWatch::AnswerWatch(loop::Loop& loop, std::function<void()> unanswered)
    : late_(loop,
            [] { log::info("broker: no answer for {} s; no command runs until it answers", kLate / 1s); }),
      give_up_(loop, std::move(unanswered)) {}

void AnswerWatch::start(Duration heartbeat) {
  heartbeat_ = heartbeat;
  answered();
}

void AnswerWatch::asked() {
  if (std::exchange(is_waiting_, true)) return;
  due_ = std::min(due_, Clock::now());
  wait();
}

void AnswerWatch::extend() {
  if (!is_waiting_) return;
  if (!is_late()) due_ = Clock::now();
  wait();
}

void AnswerWatch::wait() {
  late_.after(kLate);
  give_up_.after(kGiveUp);
}

bool AnswerWatch::answered() {
  const bool was_late = is_late();
  is_waiting_ = false;
  due_ = heartbeat_ > Duration() ? Clock::now() + heartbeat_ : kNever;
  late_.cancel();
  give_up_.cancel();
  return was_late;
}

}  // namespace dell2mqtt::mqtt
