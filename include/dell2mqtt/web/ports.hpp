#pragma once

#include <filesystem>

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/bridge/probe.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// Each serial device, with its most lasting name, as link::list_ports() gives them.
using PortLister = std::function<std::map<std::filesystem::path, std::filesystem::path>()>;

/// This machine's serial ports, and a probe of one that is free. It opens nothing else, whatever it is asked.
class Ports {
 public:
  Ports(loop::Loop& loop, const bridge::Bridge& bridge, PortLister lister)
      : loop_(loop), bridge_(bridge), lister_(std::move(lister)) {}

  Response list() const;
  /// `body` names the "port".
  void probe(std::string_view body, const Respond& respond);

 private:
  /// The id of the display on each device.
  std::map<std::filesystem::path, std::string> users() const;

  loop::Loop& loop_;
  const bridge::Bridge& bridge_;
  PortLister lister_;
  std::optional<bridge::Probe> probe_;
};

}  // namespace dell2mqtt::web
