#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

/// A handler for a route whose "*" is a display's id. An unknown one gets 404.
Routes::Handler with_display(const bridge::Bridge& bridge,
                             std::function<void(bridge::DisplayTopics&, const Routes::Call&)> handler);

/// The routes that send something to a display: scenes, values, gets and backups.
void add_command_routes(Routes& routes, bridge::Bridge& bridge);

}  // namespace dell2mqtt::web
