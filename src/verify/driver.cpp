#include "dell2mqtt/verify/driver.hpp"

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::verify {

using catalog::Setting;
using catalog::Value;
using display::Task;

Driver::Driver(display::Display& display, Time now) : display_(display), now_(now) {
  display_.add_observer(recorder_);
}

Driver::~Driver() { display_.remove_observer(recorder_); }

void Driver::tick(Time now) {
  now_ = now;
  if (waiter_) std::exchange(waiter_, {}).resume();
}

Task<> Driver::sleep(Duration duration) {
  for (const auto until = now_ + duration; now_ < until;) co_await next_tick();
}

Task<Value> Driver::read(const Setting& setting) {
  // A display that isn't online isn't asked, and its last reply is then the evidence of why.
  if (!display_.is_offline()) {
    if (setting.read != model().status().read) recorder_.forget_reply_to(setting);
    display_.get(setting, now_);
  }
  while (display_.is_getting()) co_await next_tick();
  const auto* reply = display_.is_online() ? recorder_.reply_to(setting) : nullptr;
  auto value = reply ? catalog::decode(setting, reply->data) : Value();
  co_return value == display_.store().get(setting) ? value : Value();
}

void Driver::start_write(const Setting& setting, const Value& value, bool unless_set) {
  display::Command command{{setting.key}, {{&setting, value}}, unless_set};
  command.envelope.transaction = Recorder::kTransaction;
  result_ = std::make_shared<std::optional<display::Result>>();
  command.envelope.on_result = [place = result_](const display::Result& result) {
    place->emplace(display::Result{result.failure, result.superseded});
  };
  display_.submit(std::move(command), now_);
}

Task<display::Result> Driver::write(const Setting& setting, Value value, bool unless_set) {
  start_write(setting, value, unless_set);
  while (!result()) co_await next_tick();
  co_return *result();
}

}  // namespace dell2mqtt::verify
