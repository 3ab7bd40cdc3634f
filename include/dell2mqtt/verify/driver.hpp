#pragma once

#include <coroutine>
#include <memory>

#include "dell2mqtt/display/display.hpp"
#include "dell2mqtt/verify/recorder.hpp"

namespace dell2mqtt::verify {

/// Lets a coroutine use a Display as any other client does, and wait for each outcome.
class Driver {
 public:
  struct NextTick : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const { driver->waiter_ = waiter; }
    Driver* driver;
  };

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

  /// If so, the setting is theirs now, and isn't put back.
  bool is_set_by_others(const catalog::Setting& setting) const {
    return recorder_.set_by_others().contains(setting.key);
  }
  bool is_disturbed() const { return !recorder_.set_by_others().empty(); }

  NextTick next_tick() { return {{}, this}; }
  display::Task<> sleep(Duration duration);

  /// From the wire, never from memory. Unknown if it can't be read now.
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
  Time now_;
  std::coroutine_handle<> waiter_;
};

}  // namespace dell2mqtt::verify
