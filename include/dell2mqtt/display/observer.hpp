#pragma once

#include "dell2mqtt/display/command.hpp"
#include "dell2mqtt/protocol/frame.hpp"

namespace dell2mqtt::display {

/// Watches a Display's exchanges. It sees secrets, and may not call back into the Display.
class Observer {
 public:
  virtual ~Observer() = default;

  /// `request` is empty for raw bytes.
  virtual void sent(const std::optional<protocol::Request>& request, ByteView frame, Time now) = 0;
  virtual void received(ByteView bytes, Time now) = 0;
  /// The last request has its reply, or will get none.
  virtual void exchange_ended(const protocol::Reply& reply, Time now) = 0;
};

}  // namespace dell2mqtt::display
