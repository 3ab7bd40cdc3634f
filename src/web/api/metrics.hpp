#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// In Prometheus's text format. docs/monitoring.md lists the metrics.
Response metrics_of(const bridge::Bridge& bridge);

}  // namespace dell2mqtt::web
