#include <algorithm>

#include "dell2mqtt/display/failures.hpp"
#include "dell2mqtt/display/writer.hpp"
#include "dell2mqtt/protocol/requests.hpp"

namespace dell2mqtt::display {

using catalog::Setting;
using catalog::Value;
using protocol::Answer;

/// Sends one step, never twice, and waits for `reading` to move. If it is acknowledged and nothing moves,
/// that is for the caller to see.
Task<Writer::Outcome> Writer::step(Job& job, const Setting& setting, catalog::Opcode opcode,
                                   Reading& reading) {
  if (job.outdated) co_return Outcome::by_newer_value();
  if (status_.is_overdue()) co_await status_.check();
  auto request = protocol::write_request(opcode);
  const auto answer = co_await write(setting, Value(), std::move(request));
  if (answer != Answer::Done && answer != Answer::Lost) co_return write_failed(setting, answer);

  const auto before = reading.reply;
  const Condition has_moved = [&](const Reading& r) { return r.has_data() && r.reply != before; };
  reading = co_await read_until(setting, Value(), settling_.begin(setting.busy, wire_.now()), has_moved);
  if (!reading.has_data()) co_return read_failed(setting, reading);
  settling_.end();
  reader_.store(setting, reading);
  if (has_moved(reading)) known_.ack_timeout.confirmed(wire_.line());
  if (answer == Answer::Lost && !has_moved(reading)) co_return write_failed(setting, answer);
  co_return Outcome();
}

Task<Writer::Outcome> Writer::step_through_options(Job& job, const Setting& setting, Value target,
                                                   Reading reading) {
  std::set<Bytes> seen;
  while (reading.value != target) {
    const bool is_new = seen.insert(reading.reply.data).second;
    if (!is_new) co_return not_applied(store_, setting, target);
    auto outcome = co_await step(job, setting, *setting.up, reading);
    if (outcome.failure || outcome.superseded) co_return outcome;
  }
  co_return Outcome();
}

// Dell doesn't say which way "up" moves a number, so the first step shows it.
Task<Writer::Outcome> Writer::step_to_number(Job& job, const Setting& setting, Value target,
                                             Reading reading) {
  const auto wanted = std::get<std::int64_t>(target);
  for (bool is_first = true; reading.value != target; is_first = false) {
    const auto from = std::get<std::int64_t>(reading.value);
    const bool use_up = (wanted > from) != known_.reversed.contains(setting.key);
    const auto& opcode = use_up ? *setting.up : *setting.down;
    auto outcome = co_await step(job, setting, opcode, reading);
    if (outcome.failure || outcome.superseded) co_return outcome;
    if (!catalog::is_known(reading.value)) co_return read_failed(setting, reading);

    const auto to = std::get<std::int64_t>(reading.value);
    if (std::abs(wanted - to) < std::abs(wanted - from)) continue;
    const bool at_an_end = from == setting.range->min || from == setting.range->max;
    const bool wrong_way = to == from ? at_an_end : (to > from) != (wanted > from);
    if (!is_first || !wrong_way) co_return not_applied(store_, setting, target);
    if (known_.reversed.erase(setting.key) == 0) known_.reversed.insert(setting.key);
  }
  co_return Outcome();
}

}  // namespace dell2mqtt::display
