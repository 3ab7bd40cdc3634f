#pragma once

#include <coroutine>
#include <functional>
#include <memory>

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/verify/recorder.hpp"

namespace dell2mqtt::verify {

using Progress = std::function<void(const std::string&)>;

/// Lets a coroutine use a Display, and wait for each outcome. Other clients' gets don't hold it up.
class Driver {
 public:
  struct NextTick : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { driver->waiter_ = waiter; }
    Driver* driver;
  };
  /// Turns true once a get is answered. The get may outlive us.
  using Answered = std::shared_ptr<const bool>;

  Driver(display::Display& display, Time now);
  ~Driver();
  Driver(const Driver&) = delete;
  Driver& operator=(const Driver&) = delete;

  /// Lets the waiting coroutine look again.
  void tick(Time now);
  Time now() const { return now_; }
  display::Display& display() const { return display_; }
  const catalog::Model& model() const { return *display_.store().unit().model; }
  const Recorder& recorder() const { return recorder_; }

  NextTick next_tick() { return {{}, this}; }
  display::Task<> sleep(Duration duration);

  /// From now on other clients' commands wait. It ends when those that were under way have, or on a stop.
  display::Task<> reserve();
  void release() { display_.release(now_); }
  /// The first reason is kept.
  void stop(const std::string& reason);
  /// Why no more is to be changed, other than back. Empty if there is no such reason.
  const std::string& stop_reason() const { return stop_reason_; }

  Answered start_reading_all();
  /// From the wire, never from memory. Each is unknown if it can't be read now.
  display::Task<std::vector<catalog::Value>> read(std::vector<const catalog::Setting*> settings);
  display::Task<catalog::Value> read(const catalog::Setting& setting);

  /// With `unless_set`, it reads first and writes only if the value differs.
  void start_write(const catalog::Setting& setting, const catalog::Value& value, bool unless_set = false);
  /// Of the last write, once it has ended.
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
