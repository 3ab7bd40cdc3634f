#pragma once

#include "dell2mqtt/display/store.hpp"
#include "display/exchange/channel.hpp"

namespace dell2mqtt::display {

struct Reading {
  protocol::Reply reply{};
  catalog::Value value{};  ///< Unknown unless the reply has a value from the setting's table.
  bool no_signal = false;
  /// The display doesn't know this read, and the setting can be set without it.
  bool is_write_only = false;
  bool preempted = false;  ///< A command came before the reply could be confirmed.
  Heard heard = Heard::Nothing;

  bool is_lost() const { return reply.answer == protocol::Answer::Lost; }
  bool has_data() const { return reply.answer == protocol::Answer::Done; }
  bool is_understood() const { return no_signal || catalog::is_known(value); }
};

/// Reads a setting, and stores nothing. A projector's reply has no checksum, so a new value is believed only
/// when it comes twice, unless it is `expected`. Once `preempt` is set, it doesn't ask again.
Task<Reading> read_setting(Channel& channel, const Store& store, const catalog::Setting& setting,
                           catalog::Value expected = {}, const bool* preempt = nullptr);

/// The warning for a reading that isn't understood.
std::string describe_failure(const std::string& subject, const Reading& reading);

}  // namespace dell2mqtt::display
