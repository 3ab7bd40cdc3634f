#pragma once

#include "dell2mqtt/display/identity.hpp"
#include "dell2mqtt/display/poller.hpp"
#include "dell2mqtt/display/presence.hpp"
#include "dell2mqtt/display/store.hpp"
#include "dell2mqtt/display/wire.hpp"

namespace dell2mqtt::display {

/// The state of one display, as the classes that read and write see it. Each of them inherits a copy.
struct Context {
  const catalog::Model& model_;
  const Options& options_;
  Listener& listener_;
  Knowledge& known_;
  Store& store_;
  Wire& wire_;
  Presence& presence_;
  Identity& identity_;
  Poller& poller_;
  Power& power_ = known_.power;
  Settling& settling_ = known_.settling;
};

}  // namespace dell2mqtt::display
