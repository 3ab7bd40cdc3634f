#include "dell2mqtt/display/failures.hpp"

#include <fmt/core.h>

namespace dell2mqtt::display {

using catalog::Setting;
using protocol::Answer;

Failure write_failed(const Setting& setting, Answer answer) {
  if (answer == Answer::Lost) return {Code::Timeout, "no reply came to " + setting.key};
  const auto* cause = answer == Answer::Refused ? "it may not apply to the present source or mode"
                                                : "it doesn't know the command";
  return {Code::Refused, fmt::format("the display refused {}: {}", setting.key, cause)};
}

Failure unconfirmed(const Setting& setting) {
  return {Code::Timeout,
          setting.key + " was sent, but this display acknowledges no write, and it can't be read back"};
}

Failure read_failed(const Setting& setting, const Reading& reading) {
  if (reading.is_lost()) return {Code::Timeout, "no reply came to the read of " + setting.key};
  const auto* cause = reading.has_data() ? "gives a value outside the table for" : "refused the read of";
  return {Code::Refused, fmt::format("the display {} {}", cause, setting.key)};
}

Failure no_command(const Store& store, const Setting& setting, const catalog::Value& target) {
  return {Code::InvalidValue,
          fmt::format("no command is known for {} {}; choose it on the display", setting.key,
                      catalog::to_text(store.unit().shown(setting, target)))};
}

Failure not_applied(const Store& store, const Setting& setting, const catalog::Value& target) {
  return {Code::NotApplied, fmt::format("the display acknowledged {} {}, but reads back {}", setting.key,
                                        catalog::to_text(store.unit().shown(setting, target)),
                                        catalog::to_text(store.shown(setting)))};
}

}  // namespace dell2mqtt::display
