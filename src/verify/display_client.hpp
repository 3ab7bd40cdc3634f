#pragma once

#include <coroutine>
#include <functional>
#include <memory>

#include "dell2mqtt/display/display.hpp"
#include "verify/recorder.hpp"

namespace dell2mqtt::verify {

/// Lets a coroutine use a Display, and wait for each outcome. Other clients' gets don't hold it up.
class DisplayClient {
 public:
  struct NextTick : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { client->waiter_ = waiter; }
    DisplayClient* client;
  };
  /// Turns true once a get is answered. The get may outlive us.
  using Answered = std::shared_ptr<const bool>;

  DisplayClient(display::Display& display, Time now);
  ~DisplayClient();
  DisplayClient(const DisplayClient&) = delete;
  DisplayClient& operator=(const DisplayClient&) = delete;

  /// Resumes the waiting coroutine, which checks whether its wait is over.
  void tick(Time now);
  Time now() const { return now_; }
  display::Display& display() const { return display_; }
  const catalog::Model& model() const { return *display_.store().unit().model; }
  const Recorder& recorder() const { return recorder_; }

  NextTick next_tick() { return {{}, this}; }
  display::Task<> sleep(Duration duration);

  /// From now on other clients' commands wait. It ends when the queue is empty, or on stop().
  display::Task<> reserve();
  void release() { display_.release(now_); }
  /// The first reason is kept.
  void stop(const std::string& reason);
  /// Why the run must stop and put things back. Empty while it may go on.
  const std::string& stop_reason() const { return stop_reason_; }

  Answered start_reading_all();
  /// Reads from the display, never from the store. A value that can't be read now is unknown.
  display::Task<std::vector<catalog::Value>> read(std::vector<const catalog::Setting*> settings);
  display::Task<catalog::Value> read(const catalog::Setting& setting);

  /// With `unless_set`, it reads first and writes only if the value differs.
  void start_write(const catalog::Setting& setting, const catalog::Value& value, bool unless_set = false);
  /// The result of the last write, once it has ended.
  const std::optional<display::Result>& result() const { return *result_; }
  display::Task<display::Result> write(const catalog::Setting& setting, catalog::Value value,
                                       bool unless_set = false);

 private:
  display::Display& display_;
  Recorder recorder_;
  /// A command may outlive us.
  std::shared_ptr<std::optional<display::Result>> result_;
  std::string stop_reason_;
  Time now_;
  std::coroutine_handle<> waiter_;
};

}  // namespace dell2mqtt::verify
