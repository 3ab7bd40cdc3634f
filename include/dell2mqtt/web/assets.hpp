#pragma once

#include <optional>

#include "dell2mqtt/web/http.hpp"

namespace dell2mqtt::web {

/// One of the page's files, which are compiled in from web/.
std::optional<Response> find_asset(std::string_view path);

}  // namespace dell2mqtt::web
