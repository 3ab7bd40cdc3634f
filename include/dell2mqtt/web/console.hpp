#pragma once

#include <memory>

#include "dell2mqtt/bridge/reloader.hpp"
#include "dell2mqtt/link/ports.hpp"

namespace dell2mqtt::web {

/// Lists each serial device with its most lasting name, as link::list_ports() does. It is called off the
/// loop, and so must own all that it uses.
using PortLister = std::function<decltype(link::list_ports)>;

/// The web console of a bridge, which must outlive it.
class Console {
 public:
  virtual ~Console() = default;
  /// Where it listens, for a person.
  virtual std::string url() const = 0;
};

/// Throws if it can't listen there. Without a `reloader` it can't edit.
std::unique_ptr<Console> serve(loop::Loop& loop, bridge::Bridge& bridge, bridge::Reloader* reloader,
                               const Endpoint& endpoint, PortLister ports = link::list_ports);

}  // namespace dell2mqtt::web
