#pragma once

#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// One of the page's files, which are compiled in from web/.
Response answer_with_asset(const Request& request);

}  // namespace dell2mqtt::web
