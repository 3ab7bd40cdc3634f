#pragma once

#include "dell2mqtt/bridge/bridge.hpp"
#include "web/http/routes.hpp"

namespace dell2mqtt::web {

/// A handler for a route whose "*" is a display's id. An unknown one gets 404.
Routes::Handler with_display(const bridge::Bridge& bridge,
                             std::function<void(bridge::DisplayTopics&, const Routes::Call&)> handler);

/// Who has sent a request, as the activity names them.
Json caller_of(const Request& request);

/// Hears of a member of a selection that nothing was sent to, since it lacks all of the scene.
using Skipped = std::function<void(const std::string& id, std::string sender)>;

/// The routes that send something to a display: scenes, values, gets and backups.
void add_command_routes(Routes& routes, bridge::Bridge& bridge, Skipped skipped);

}  // namespace dell2mqtt::web
