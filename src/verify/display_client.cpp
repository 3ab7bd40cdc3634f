#include "verify/display_client.hpp"

#include "dell2mqtt/catalog/encoding.hpp"

namespace dell2mqtt::verify {

using catalog::Setting;
using catalog::Value;
using display::Task;

DisplayClient::DisplayClient(display::Display& display, Time now) : display_(display), now_(now) {
  display_.add_observer(recorder_);
}

DisplayClient::~DisplayClient() { display_.remove_observer(recorder_); }

void DisplayClient::tick(Time now) {
  now_ = now;
  const auto* reservation = display_.reservation();
  if (reservation && !reservation->wanted_because().empty())
    stop("it stopped, since " + reservation->wanted_because());
  if (waiter_) std::exchange(waiter_, {}).resume();
}

Task<> DisplayClient::sleep(Duration duration) {
  for (const auto until = now_ + duration; now_ < until;) co_await next_tick();
}

Task<> DisplayClient::reserve() {
  display_.reserve();
  while (display_.has_commands() && stop_reason().empty()) co_await next_tick();
}

void DisplayClient::stop(const std::string& reason) {
  if (stop_reason_.empty()) stop_reason_ = reason;
}

DisplayClient::Answered DisplayClient::start_reading_all() {
  auto answered = std::make_shared<bool>(!display_.is_online());
  if (display_.is_online()) display_.get_all(now_, [answered] { *answered = true; });
  return answered;
}

Task<std::vector<Value>> DisplayClient::read(std::vector<const Setting*> settings) {
  const auto unanswered = std::make_shared<std::size_t>(0);
  // A display that is offline isn't asked, and its last reply is then the evidence of why.
  for (const auto* setting : settings) {
    if (display_.is_offline()) break;
    if (setting->read != model().status().read) recorder_.forget_reply_to(*setting);
    ++*unanswered;
    display_.get(*setting, now_, [unanswered] { --*unanswered; });
  }
  while (*unanswered > 0) co_await next_tick();

  std::vector<Value> values;
  for (const auto* setting : settings) {
    const auto* reply = display_.is_online() ? recorder_.reply_to(*setting) : nullptr;
    const auto value = reply ? catalog::decode(*setting, reply->data) : Value();
    values.push_back(value == display_.store().get(*setting) ? value : Value());
  }
  co_return values;
}

Task<Value> DisplayClient::read(const Setting& setting) {
  std::vector<const Setting*> settings(1, &setting);
  const auto values = co_await read(std::move(settings));
  co_return values.front();
}

void DisplayClient::start_write(const Setting& setting, const Value& value, bool unless_set) {
  display::Command command{{setting.key}, {{&setting, value}}, unless_set};
  command.envelope.transaction = R"("verify")";
  result_ = std::make_shared<std::optional<display::Result>>();
  command.envelope.on_result = [place = result_](const display::Result& result) {
    place->emplace(display::Result{result.failure, result.superseded});
  };
  display_.submit_reserved(std::move(command), now_);
}

Task<display::Result> DisplayClient::write(const Setting& setting, Value value, bool unless_set) {
  start_write(setting, value, unless_set);
  while (!result()) co_await next_tick();
  co_return *result();
}

}  // namespace dell2mqtt::verify
