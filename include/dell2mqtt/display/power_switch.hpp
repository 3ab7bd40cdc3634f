#pragma once

#include "dell2mqtt/display/ack_timeout.hpp"
#include "dell2mqtt/display/queue.hpp"
#include "dell2mqtt/display/status_reader.hpp"

namespace dell2mqtt::display {

/// Switches the display on and off. Power On may toggle, so it follows a status read, and is sent again only
/// once the display has said that it is still off.
class PowerSwitch : private Context {
 public:
  PowerSwitch(const Context& context, StatusReader& status, AckTimeout& ack_timeout)
      : Context(context), status_(status), ack_timeout_(ack_timeout) {}

  /// Sends the job's power command, unless it has to wait or there is nothing to do.
  Task<> run(Job& job);
  /// Sends Power On to a display that has just been found silent. Returns once it has answered, or never.
  Task<> wake(Job& job);
  /// For a job whose command was sent, once the transition has ended.
  void conclude(Job& job);

 private:
  Task<> send(Job& job);
  Task<protocol::Answer> exchange(const Job& job);
  protocol::Request request_for(const Job& job) const;

  StatusReader& status_;
  AckTimeout& ack_timeout_;
};

}  // namespace dell2mqtt::display
