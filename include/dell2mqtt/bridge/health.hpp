#pragma once

#include <string>
#include <vector>

#include "dell2mqtt/bridge/session.hpp"

namespace dell2mqtt::bridge {

/// The payload of the health topic. docs/topics.md gives its shape.
std::string health_payload(Duration uptime, const std::vector<const Session*>& sessions);

}  // namespace dell2mqtt::bridge
