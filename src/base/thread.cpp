#include "dell2mqtt/base/thread.hpp"

#include <pthread.h>

#include <csignal>
#include <memory>

namespace dell2mqtt {
namespace {

using ThreadBody = std::function<void()>;

constexpr std::size_t kStackSize = 1024UL * 1024;

void* run_thread_body(void* body) {
  (*std::unique_ptr<ThreadBody>(static_cast<ThreadBody*>(body)))();
  return nullptr;
}

}  // namespace

// std::thread can't be given a stack size.
bool start_thread(std::function<void()> body) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  pthread_attr_setstacksize(&attributes, kStackSize);
  sigset_t blocked;
  sigset_t former;
  sigemptyset(&blocked);
  for (const int number : {SIGHUP, SIGINT, SIGPIPE, SIGTERM}) sigaddset(&blocked, number);

  auto* owned = new ThreadBody(std::move(body));
  pthread_t thread{};
  pthread_sigmask(SIG_BLOCK, &blocked, &former);
  const bool has_started = pthread_create(&thread, &attributes, run_thread_body, owned) == 0;
  pthread_sigmask(SIG_SETMASK, &former, nullptr);
  pthread_attr_destroy(&attributes);
  if (!has_started) delete owned;
  return has_started;
}

}  // namespace dell2mqtt
